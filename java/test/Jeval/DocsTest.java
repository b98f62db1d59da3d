package Jeval;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Runs the Java examples of the manual, as a program outside the package that has only the jar. */
public class DocsTest {
    private static final Pattern BLOCK = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
    private static final Pattern RESULT = Pattern.compile("(.*);\\s*// → (.*)");
    private static final String IMPORTS = "import Jeval.*; import Jeval.Compiler; import java.util.*;"
            + " import java.util.function.*; import java.math.*; import javax.script.*;\n";

    @Rule
    public final TemporaryFolder folder = new TemporaryFolder();

    @Test
    public void theExamplesGiveWhatTheySay() throws Exception {
        StringBuilder body = new StringBuilder();
        List<String> expected = new ArrayList<>();
        for (String page : List.of("README.md", "docs/java.md", "docs/rules.md")) {
            for (Matcher block = BLOCK.matcher(Files.readString(Path.of(page))); block.find();) {
                body.append("{\n");
                for (String line : block.group(1).lines().filter(line -> !line.startsWith("import ")).toList()) {
                    Matcher result = RESULT.matcher(line);
                    body.append(result.matches() ? "System.out.println(" + result.group(1) + ");" : line).append('\n');
                    if (result.matches()) {
                        expected.add(result.group(2));
                    }
                }
                body.append("}\n");
            }
        }
        Path source = folder.getRoot().toPath().resolve("Examples.java");
        Files.writeString(source,
                IMPORTS + "class Examples { public static void main(String[] args) throws Exception {\n" + body + "}}");
        LoadingJvm jvm = new LoadingJvm(folder.getRoot())
                .with("--enable-native-access=ALL-UNNAMED", "-cp", LoadingJvm.JAR.toString());
        assertTrue(expected.size() > 20);
        assertEquals(expected, jvm.runSource(source).lines().toList());
    }

    @Test
    public void thePricingExampleDoesWhatTheReadmeShows() throws Exception {
        Path rules = Path.of("examples/pricing/discounts.txt").toAbsolutePath();
        LoadingJvm jvm = new LoadingJvm(folder.getRoot())
                .with("--enable-native-access=ALL-UNNAMED", "-cp", LoadingJvm.JAR.toString());
        String output = jvm.runSource(rules.resolveSibling("Pricing.java"), rules.toString()).replace("\r", "");
        String readme = Files.readString(Path.of("README.md"));
        assertTrue(readme.contains("```text\n" + Files.readString(rules) + "```"));
        assertTrue(output, readme.contains("discounts.txt\n" + output + "```"));
    }
}
