<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>gastown</groupId><artifactId>gastown</artifactId><version>0.1.0</version></parent>
  <artifactId>planner</artifactId>
  <description>Finds the steps that make a goal true.</description>

  <dependencies>
    <dependency><groupId>gastown</groupId><artifactId>text</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>net.jqwik</groupId><artifactId>jqwik</artifactId><scope>test</scope></dependency>
  </dependencies>
</project>
