package Jeval;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.script.Bindings;
import javax.script.ScriptContext;

/**
 * A compiler for each engine scope that a script engine has seen, which holds the functions defined in that scope.
 *
 * <p>The scopes are the caller's maps, so nothing is put into them. A {@code WeakHashMap} would compare them by their
 * contents.
 */
final class ScopeCompilers {
    private final Map<Scope, Compiler> compilers = new ConcurrentHashMap<>();
    private final ReferenceQueue<Bindings> collected = new ReferenceQueue<>();

    Compiler of(ScriptContext context) {
        for (Reference<?> scope = collected.poll(); scope != null; scope = collected.poll()) {
            compilers.remove(scope);
        }
        Scope scope = new Scope(context.getBindings(ScriptContext.ENGINE_SCOPE), collected);
        return compilers.computeIfAbsent(scope, unused -> new Compiler());
    }

    /** A weak key that compares by identity. */
    private static final class Scope extends WeakReference<Bindings> {
        private final int hash;

        Scope(Bindings bindings, ReferenceQueue<Bindings> queue) {
            super(bindings, queue);
            hash = System.identityHashCode(bindings);
        }

        @Override
        public boolean equals(Object other) {
            Bindings bindings = get();
            return other == this || other instanceof Scope scope && bindings != null && scope.refersTo(bindings);
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }
}
