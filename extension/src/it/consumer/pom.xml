<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>io.sockpuppet.it</groupId>
  <artifactId>consumer</artifactId>
  <version>1</version>
  <description>A user's project, with a Netty, a JUnit and an AssertJ of its own.</description>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>17</maven.compiler.release>
    <!-- invoker.properties runs the build with each supported line. -->
    <jupiter.version>5.10.5</jupiter.version>
    <!-- A folder beside src/test/java, for tests that not every line can compile. -->
    <more.tests>none</more.tests>
    <assertj.version>@assertj.version@</assertj.version>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>${jupiter.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
      <dependency>
        <groupId>org.assertj</groupId>
        <artifactId>assertj-core</artifactId>
        <version>${assertj.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>io.sockpuppet</groupId>
      <artifactId>sockpuppet-extension</artifactId>
      <version>@project.version@</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-handler-proxy</artifactId>
      <version>4.1.141.Final</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <directory>target/junit-${jupiter.version}-assertj-${assertj.version}</directory>
    <testResources>
      <testResource>
        <directory>@project.basedir@/src/test/resources</directory>
      </testResource>
    </testResources>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
        <executions>
          <!-- The extension's own lifecycle tests run here too, since JUnit's lines differ most there. -->
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <parameters>true</parameters>
              <compileSourceRoots>
                <root>${project.basedir}/src/test/java</root>
                <root>${project.basedir}/src/test/${more.tests}</root>
                <root>@project.basedir@/src/test/java/io/sockpuppet/junit/lifecycle</root>
                <root>@project.basedir@/../test-support/src/main/java</root>
              </compileSourceRoots>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <argLine>-XX:TieredStopAtLevel=1 -Djdk.net.hosts.file="@project.basedir@/../config/hosts"</argLine>
          <failIfNoTests>true</failIfNoTests>
          <systemPropertyVariables>
            <expected.junit>${jupiter.version}</expected.junit>
            <expected.assertj>${assertj.version}</expected.assertj>
            <junit.jupiter.execution.timeout.default>3m</junit.jupiter.execution.timeout.default>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The other tests use a newer AssertJ themselves. -->
    <profile>
      <id>only-assertj</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <configuration>
              <testIncludes>
                <testInclude>consumer/AssertjTest.java</testInclude>
              </testIncludes>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
