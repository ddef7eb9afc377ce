<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>nano-share</groupId>
  <artifactId>compiler-jars</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <dependencies>
    <!-- Compiles the launchers on computers that have a Java runtime but no compiler. -->
    <dependency>
      <groupId>org.eclipse.jdt</groupId>
      <artifactId>ecj</artifactId>
      <version>3.42.0</version>
    </dependency>
  </dependencies>
</project>
