<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>gastown</groupId><artifactId>gastown</artifactId><version>0.1.0</version></parent>
  <artifactId>dashboard</artifactId>
  <description>A live web page of a town.</description>

  <dependencies>
    <dependency><groupId>gastown</groupId><artifactId>missions</artifactId><version>${project.version}</version></dependency>
  </dependencies>
</project>
