<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>gastown</groupId><artifactId>gastown</artifactId><version>0.1.0</version></parent>
  <artifactId>goals</artifactId>
  <description>Carries plans out in a town.</description>

  <dependencies>
    <dependency><groupId>gastown</groupId><artifactId>roles</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>gastown</groupId><artifactId>planner</artifactId><version>${project.version}</version></dependency>
  </dependencies>
</project>
