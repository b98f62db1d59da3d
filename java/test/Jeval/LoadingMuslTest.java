package Jeval;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

/** Which C library a process has, from lines of its /proc/self/maps. */
public class LoadingMuslTest {
    @Test
    public void muslIsKnownByEitherOfItsNames() {
        assertTrue(NativePlatform.namesMusl(mapsWith("/lib/ld-musl-x86_64.so.1")));
        assertTrue(NativePlatform.namesMusl(mapsWith("/usr/lib/aarch64-linux-musl/libc.so")));
    }

    @Test
    public void glibcIsNotTakenForMusl() {
        assertFalse(NativePlatform.namesMusl(mapsWith("/usr/lib/x86_64-linux-gnu/libc.so.6")));
        assertFalse(NativePlatform.namesMusl(mapsWith("/usr/lib64/libc-2.17.so")));
    }

    private static String mapsWith(String library) {
        return "55d0c0000000-55d0c0001000 r--p 00000000 fe:00 1201    /home/musl/jdk/bin/java\n"
                + "7f3a10000000-7f3a10014000 r-xp 00000000 fe:00 1202    " + library + "\n"
                + "7ffc20000000-7ffc20021000 rw-p 00000000 00:00 0       [stack]\n";
    }
}
