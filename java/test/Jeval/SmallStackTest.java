package Jeval;

import static org.junit.Assert.assertEquals;

import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** A JVM's guard pages lie inside what native code takes for free stack, so large ones are the hard case. */
public class SmallStackTest {
    @Rule
    public final TemporaryFolder folder = new TemporaryFolder();

    @Test
    public void deepTextAndDeepCallsFitBesideLargeGuardPages() throws Exception {
        LoadingJvm jvm = new LoadingJvm(folder.getRoot()).with("--enable-native-access=ALL-UNNAMED",
                "-Djeval.engine=kernel", "-XX:StackYellowPages=7", "-XX:StackRedPages=3");
        // Windows has no reserved pages.
        if (!NativePlatform.IS_WINDOWS) {
            jvm.with("-XX:StackReservedPages=11");
        }
        assertEquals("1030.0", jvm.start(SmallStackProbe.class).output().strip());
    }
}
