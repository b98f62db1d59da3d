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

    @Test
    public void theEndOfTheStackIsAnErrorAndNoCrash() throws Exception {
        assertEquals("overflow 3.0 true", atTheEndOfTheStack("arrays"));
    }

    @Test
    public void noClassIsLeftBrokenByTheEndOfTheStack() throws Exception {
        assertEquals("3.0 true", atTheEndOfTheStack("ballast"));
        assertEquals("3.0 true", atTheEndOfTheStack("kernel", "-Djeval.engine=kernel"));
    }

    private String atTheEndOfTheStack(String work, String... options) throws Exception {
        LoadingJvm jvm = new LoadingJvm(folder.getRoot()).with("--enable-native-access=ALL-UNNAMED");
        return jvm.with(options).start(StackEndProbe.class, work).output().strip();
    }
}
