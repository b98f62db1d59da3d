package Jeval.script;

import Jeval.VM;
import java.lang.reflect.Constructor;
import java.util.List;
import javax.script.ScriptEngine;
import javax.script.ScriptEngineFactory;

/** Lets {@code ScriptEngineManager} find the engine named {@code jeval}. It is public only for the service loader. */
public final class JevalScriptEngineFactory implements ScriptEngineFactory {
    /** Not one literal, which Maven Shade would take for the package and relocate. */
    private static final String NAME = "J".concat("eval");

    /** Called by the service loader. */
    public JevalScriptEngineFactory() {}

    @Override
    public String getEngineName() {
        return NAME;
    }

    @Override
    public String getEngineVersion() {
        return JarVersion.VALUE;
    }

    @Override
    public List<String> getExtensions() {
        return List.of("jev");
    }

    @Override
    public List<String> getMimeTypes() {
        return List.of();
    }

    @Override
    public List<String> getNames() {
        return List.of("jeval", NAME);
    }

    @Override
    public String getLanguageName() {
        return getEngineName();
    }

    @Override
    public String getLanguageVersion() {
        return getEngineVersion();
    }

    @Override
    public Object getParameter(String key) {
        return switch (key) {
            case ScriptEngine.ENGINE, ScriptEngine.LANGUAGE -> getEngineName();
            case ScriptEngine.ENGINE_VERSION, ScriptEngine.LANGUAGE_VERSION -> getEngineVersion();
            case ScriptEngine.NAME -> getNames().get(0);
            default -> null;
        };
    }

    /** The language has no methods, so the object becomes the first argument. */
    @Override
    public String getMethodCallSyntax(String object, String method, String... arguments) {
        return method + "(" + object + (arguments.length == 0 ? "" : ", ") + String.join(", ", arguments) + ")";
    }

    @Override
    public String getOutputStatement(String toDisplay) {
        StringBuilder statement = new StringBuilder("print(\"");
        for (char unit : toDisplay.toCharArray()) {
            boolean isPlain = unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\';
            statement.append(isPlain ? String.valueOf(unit) : String.format("\\u%04X", (int) unit));
        }
        return statement.append("\")").toString();
    }

    @Override
    public String getProgram(String... statements) {
        return String.join(";\n", statements);
    }

    /** The engine uses the internals of the main package, and is no part of its API, hence the reflection. */
    @Override
    public ScriptEngine getScriptEngine() {
        try {
            Class<?> engine = Class.forName(VM.class.getPackageName() + "." + NAME + "ScriptEngine");
            Constructor<?> constructor = engine.getDeclaredConstructor(ScriptEngineFactory.class);
            constructor.setAccessible(true);
            return (ScriptEngine) constructor.newInstance(this);
        } catch (ReflectiveOperationException missing) {
            throw new IllegalStateException("the jar lacks its script engine", missing);
        }
    }
}
