<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>gastown</groupId><artifactId>gastown</artifactId><version>0.1.0</version></parent>
  <artifactId>gt-cli</artifactId>
  <description>The gt commands.</description>

  <dependencies>
    <dependency><groupId>gastown</groupId><artifactId>commands</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>gastown</groupId><artifactId>missions</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>gastown</groupId><artifactId>dashboard</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>gastown</groupId><artifactId>goals</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>gastown</groupId><artifactId>cluster</artifactId><version>${project.version}</version></dependency>
  </dependencies>

  <build>
    <resources>
      <resource><directory>../examples</directory><targetPath>examples</targetPath></resource>
    </resources>
  </build>
</project>
