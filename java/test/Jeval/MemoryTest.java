package Jeval;

import static org.junit.Assert.assertTrue;

import java.util.List;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The ordinary collector frees native memory. Each probe makes over 500 MB of it, with a heap of 32 MB. */
public class MemoryTest {
    private static final int MOST_MEGABYTES = 150;

    @Rule
    public final TemporaryFolder folder = new TemporaryFolder();

    @Test
    public void objectsThatDieYoungAreFreed() throws Exception {
        assertBounded("young", "-XX:+UseG1GC");
    }

    @Test
    public void objectsThatDieOldAreFreed() throws Exception {
        for (String collector : List.of("-XX:+UseG1GC", "-XX:+UseSerialGC")) {
            assertBounded("old", collector, "-XX:MaxTenuringThreshold=1");
        }
    }

    @Test
    public void theStateOfEndedThreadsIsFreed() throws Exception {
        assertBounded("threads", "-XX:+UseG1GC");
    }

    private void assertBounded(String scenario, String... options) throws Exception {
        LoadingJvm jvm = new LoadingJvm(folder.getRoot()).with(options)
                .with("-Xmx32m", "-XX:+DisableExplicitGC", "--enable-native-access=ALL-UNNAMED");
        int peak = Integer.parseInt(jvm.start(MemoryProbe.class, scenario).output());
        assertTrue("a peak of " + peak + " MB with " + List.of(options), peak > 8 && peak < MOST_MEGABYTES);
    }
}
