<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sockpuppet</groupId>
    <artifactId>sockpuppet-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>sockpuppet-test-module</artifactId>
  <name>Sockpuppet test module</name>
  <description>A made-up protocol and transport in a jar of their own: the model for real ones. Not published.</description>

  <properties>
    <module.name>io.sockpuppet.knock</module.name>
    <maven.deploy.skip>true</maven.deploy.skip>
    <maven.install.skip>true</maven.install.skip>
    <test.jvm.flags>-XX:TieredStopAtLevel=1</test.jvm.flags>
  </properties>

  <dependencies>
    <!-- To compile, and for unit tests. It comes first, so that it hides the shaded jar from them. -->
    <dependency>
      <groupId>io.sockpuppet</groupId>
      <artifactId>sockpuppet-harness</artifactId>
      <version>${project.version}</version>
      <classifier>unshaded</classifier>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport</artifactId>
      <version>${netty.version}</version>
      <scope>provided</scope>
    </dependency>
    <!-- What users get. -->
    <dependency>
      <groupId>io.sockpuppet</groupId>
      <artifactId>sockpuppet-harness</artifactId>
      <scope>runtime</scope>
      <!-- The reactor still lists what the harness shades. That would take Netty off the compiler's path. -->
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>

    <dependency>
      <groupId>io.sockpuppet</groupId>
      <artifactId>sockpuppet-test-support</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- Takes in no library. It only points this module's references at the harness's Netty. -->
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <artifactSet>
                <includes>
                  <include>${project.groupId}:${project.artifactId}</include>
                </includes>
              </artifactSet>
              <relocations>
                <relocation>
                  <pattern>io.netty</pattern>
                  <shadedPattern>io.sockpuppet.internal.shaded.io.netty</shadedPattern>
                </relocation>
              </relocations>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <classpathDependencyExcludes>
            <exclude>io.sockpuppet:sockpuppet-harness:jar:unshaded</exclude>
            <exclude>io.netty:*</exclude>
            <exclude>org.bouncycastle:*</exclude>
          </classpathDependencyExcludes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
