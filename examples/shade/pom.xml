<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
    <modelVersion>4.0.0</modelVersion>
    <groupId>example</groupId>
    <artifactId>jeval-shaded</artifactId>
    <version>1.0</version>

    <properties>
        <maven.compiler.release>17</maven.compiler.release>
        <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    </properties>

    <dependencies>
        <!-- The jar that -Djeval.jar names. With an ordinary dependency, leave out the scope, the path and extraJars. -->
        <dependency>
            <groupId>jeval</groupId>
            <artifactId>jeval</artifactId>
            <version>0</version>
            <scope>system</scope>
            <systemPath>${jeval.jar}</systemPath>
        </dependency>
    </dependencies>

    <build>
        <finalName>shaded</finalName>
        <plugins>
            <plugin>
                <artifactId>maven-resources-plugin</artifactId>
                <version>3.3.1</version>
            </plugin>
            <plugin>
                <artifactId>maven-compiler-plugin</artifactId>
                <version>3.13.0</version>
            </plugin>
            <plugin>
                <artifactId>maven-jar-plugin</artifactId>
                <version>3.4.1</version>
            </plugin>
            <plugin>
                <artifactId>maven-shade-plugin</artifactId>
                <version>3.6.0</version>
                <configuration>
                    <createDependencyReducedPom>false</createDependencyReducedPom>
                    <extraJars>
                        <extraJar>${jeval.jar}</extraJar>
                    </extraJars>
                    <relocations>
                        <relocation>
                            <pattern>Jeval</pattern>
                            <shadedPattern>example.shaded.formulas</shadedPattern>
                        </relocation>
                    </relocations>
                    <transformers>
                        <!-- Only javax.script needs this one. -->
                        <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
                        <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                            <mainClass>example.Shaded</mainClass>
                        </transformer>
                    </transformers>
                </configuration>
            </plugin>
        </plugins>
    </build>
</project>
