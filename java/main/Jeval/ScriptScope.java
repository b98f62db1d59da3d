package Jeval;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What a script engine keeps for one engine scope.
 *
 * @param compiler holds the functions that were defined in the scope
 * @param fromFullRuns the numbers that only runs in the full reading have set, by name. One counts for as long as its
 *     binding holds that very object.
 */
record ScriptScope(Compiler compiler, Map<String, Object> fromFullRuns) {
    ScriptScope() {
        this(Compiler.forScripts(), new ConcurrentHashMap<>());
    }
}
