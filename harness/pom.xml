<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sockpuppet</groupId>
    <artifactId>sockpuppet-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>sockpuppet-harness</artifactId>
  <name>Sockpuppet harness</name>
  <description>Proxies, faults, routes, origins and recording, for any test framework or none.</description>

  <properties>
    <!-- Every buffer is watched. A stack trace for each read and write of one would only cost time.
         The last flag is the first one's name in the packaged jar. -->
    <test.jvm.flags>-Dio.netty.leakDetection.level=paranoid -Dio.netty.leakDetection.acquireAndReleaseOnly=true -Dio.sockpuppet.internal.shaded.io.netty.leakDetection.level=paranoid</test.jvm.flags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-handler</artifactId>
      <version>${netty.version}</version>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http</artifactId>
      <version>${netty.version}</version>
      <exclusions>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>netty-codec-compression</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http2</artifactId>
      <version>${netty.version}</version>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
      <version>${bouncycastle.version}</version>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bctls-jdk18on</artifactId>
      <version>${bouncycastle.version}</version>
    </dependency>

    <dependency>
      <groupId>io.sockpuppet</groupId>
      <artifactId>sockpuppet-test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>..</directory>
        <targetPath>META-INF</targetPath>
        <includes>
          <include>LICENSE</include>
        </includes>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <minimizeJar>true</minimizeJar>
              <artifactSet>
                <includes>
                  <include>io.netty:*</include>
                  <include>org.bouncycastle:*</include>
                </includes>
              </artifactSet>
              <relocations>
                <relocation>
                  <pattern>io.netty</pattern>
                  <shadedPattern>io.sockpuppet.internal.shaded.io.netty</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.bouncycastle</pattern>
                  <shadedPattern>io.sockpuppet.internal.shaded.org.bouncycastle</shadedPattern>
                </relocation>
              </relocations>
              <filters>
                <!-- Netty loads classes by name, so its packages are kept whole: only Bouncy Castle is minimised. -->
                <filter>
                  <artifact>io.netty:*</artifact>
                  <includes>
                    <include>io/netty/**</include>
                  </includes>
                  <!-- Whole features that nothing here reaches. -->
                  <excludes>
                    <exclude>io/netty/channel/embedded/**</exclude>
                    <exclude>io/netty/channel/local/**</exclude>
                    <exclude>io/netty/channel/oio/**</exclude>
                    <exclude>io/netty/channel/pool/**</exclude>
                    <exclude>io/netty/channel/socket/oio/**</exclude>
                    <exclude>io/netty/handler/address/**</exclude>
                    <exclude>io/netty/handler/codec/http/cors/**</exclude>
                    <exclude>io/netty/handler/codec/http/multipart/**</exclude>
                    <exclude>io/netty/handler/codec/http/websocketx/extensions/compression/**</exclude>
                    <exclude>io/netty/handler/codec/json/**</exclude>
                    <exclude>io/netty/handler/codec/rtsp/**</exclude>
                    <exclude>io/netty/handler/codec/serialization/**</exclude>
                    <exclude>io/netty/handler/codec/spdy/**</exclude>
                    <exclude>io/netty/handler/ipfilter/**</exclude>
                    <exclude>io/netty/handler/pcap/**</exclude>
                    <exclude>io/netty/handler/ssl/ocsp/**</exclude>
                    <exclude>io/netty/handler/ssl/util/*SelfSigned*</exclude>
                    <exclude>io/netty/handler/traffic/**</exclude>
                    <exclude>io/netty/resolver/**</exclude>
                    <exclude>io/netty/util/collection/Byte*</exclude>
                    <exclude>io/netty/util/collection/Long*</exclude>
                    <exclude>io/netty/util/collection/Short*</exclude>
                    <exclude>io/netty/util/internal/svm/**</exclude>
                  </excludes>
                </filter>
                <filter>
                  <artifact>org.bouncycastle:*</artifact>
                  <excludes>
                    <exclude>META-INF/*.SF</exclude>
                    <exclude>META-INF/*.DSA</exclude>
                    <exclude>META-INF/*.RSA</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/services/**</exclude>
                    <exclude>META-INF/versions/**</exclude>
                    <exclude>**/*.properties</exclude>
                    <!-- Its TLS refers to all of these, but uses none for the terms that BouncyCastleServer offers. -->
                    <exclude>org/bouncycastle/asn1/anssi/**</exclude>
                    <exclude>org/bouncycastle/asn1/cryptopro/**</exclude>
                    <exclude>org/bouncycastle/asn1/sec/**</exclude>
                    <exclude>org/bouncycastle/asn1/teletrust/**</exclude>
                    <exclude>org/bouncycastle/asn1/ua/**</exclude>
                    <exclude>org/bouncycastle/asn1/x9/*Named*</exclude>
                    <exclude>org/bouncycastle/crypto/ec/**</exclude>
                    <exclude>org/bouncycastle/crypto/kems/**</exclude>
                    <exclude>org/bouncycastle/crypto/params/*LM*</exclude>
                    <exclude>org/bouncycastle/crypto/params/*ML*</exclude>
                    <exclude>org/bouncycastle/crypto/params/SLH*</exclude>
                    <exclude>org/bouncycastle/crypto/params/XMSS*</exclude>
                    <exclude>org/bouncycastle/crypto/signers/**</exclude>
                    <exclude>org/bouncycastle/crypto/util/**</exclude>
                    <exclude>org/bouncycastle/jcajce/provider/**</exclude>
                    <exclude>org/bouncycastle/jce/provider/**</exclude>
                    <exclude>org/bouncycastle/math/ec/custom/**</exclude>
                    <exclude>org/bouncycastle/pqc/**</exclude>
                    <exclude>org/bouncycastle/tls/DTLS*</exclude>
                  </excludes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
