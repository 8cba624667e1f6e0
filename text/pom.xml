<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>gastown</groupId><artifactId>gastown</artifactId><version>0.1.0</version></parent>
  <artifactId>text</artifactId>
  <description>Decodes and parses the files people save; keeps their text safe to print.</description>

  <dependencies>
    <dependency><groupId>com.fasterxml.jackson.core</groupId><artifactId>jackson-databind</artifactId></dependency>
    <dependency><groupId>org.yaml</groupId><artifactId>snakeyaml</artifactId></dependency>
    <dependency><groupId>org.apache.commons</groupId><artifactId>commons-csv</artifactId></dependency>
    <dependency><groupId>org.tomlj</groupId><artifactId>tomlj</artifactId></dependency>
    <dependency><groupId>com.cronutils</groupId><artifactId>cron-utils</artifactId></dependency>
  </dependencies>
</project>
