package Jeval;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.script.Bindings;
import javax.script.ScriptContext;

/**
 * What a script engine keeps for each engine scope that it has seen.
 *
 * <p>The scopes are the caller's maps, so nothing is put into them. A {@code WeakHashMap} would compare them by their
 * contents.
 */
final class ScriptScopes {
    private final Map<Scope, ScriptScope> scopes = new ConcurrentHashMap<>();
    private final ReferenceQueue<Bindings> collected = new ReferenceQueue<>();

    ScriptScope of(ScriptContext context) {
        for (Reference<?> scope = collected.poll(); scope != null; scope = collected.poll()) {
            scopes.remove(scope);
        }
        Scope scope = new Scope(context.getBindings(ScriptContext.ENGINE_SCOPE), collected);
        return scopes.computeIfAbsent(scope, unused -> new ScriptScope());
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
