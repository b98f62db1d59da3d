package Jeval;

import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.ref.Reference;
import java.util.Objects;
import javax.script.AbstractScriptEngine;
import javax.script.Bindings;
import javax.script.Compilable;
import javax.script.CompiledScript;
import javax.script.ScriptContext;
import javax.script.ScriptEngine;
import javax.script.ScriptEngineFactory;
import javax.script.ScriptException;
import javax.script.SimpleBindings;

/** Bindings are variables. What a successful script assigns and defines stays with the context's engine scope. */
final class JevalScriptEngine extends AbstractScriptEngine implements Compilable {
    private final ScriptEngineFactory factory;
    private final ScriptScopes scopes = new ScriptScopes();

    /** The factory calls this by reflection. */
    JevalScriptEngine(ScriptEngineFactory factory) {
        this.factory = factory;
    }

    @Override
    public Object eval(String script, ScriptContext context) throws ScriptException {
        return new Compiled(script, context, compilerOf(context)).eval(context);
    }

    @Override
    public Object eval(Reader script, ScriptContext context) throws ScriptException {
        return eval(read(script), context);
    }

    /** This is the engine's own context with other variables, so the script may call that context's functions too. */
    @Override
    public Object eval(String script, Bindings bindings) throws ScriptException {
        ScriptContext context = getScriptContext(bindings);
        return new Compiled(script, context, compilerOf(context).over(compilerOf(getContext()))).eval(context);
    }

    @Override
    public Object eval(Reader script, Bindings bindings) throws ScriptException {
        return eval(read(script), bindings);
    }

    @Override
    public CompiledScript compile(String script) throws ScriptException {
        return new Compiled(script, getContext(), compilerOf(getContext()));
    }

    @Override
    public CompiledScript compile(Reader script) throws ScriptException {
        return compile(read(script));
    }

    @Override
    public Bindings createBindings() {
        return new SimpleBindings();
    }

    @Override
    public ScriptEngineFactory getFactory() {
        return factory;
    }

    private Compiler compilerOf(ScriptContext context) {
        return scopes.of(context).compiler();
    }

    private static String read(Reader script) throws ScriptException {
        StringWriter text = new StringWriter();
        try {
            script.transferTo(text);
        } catch (IOException failed) {
            throw new ScriptException(failed);
        }
        return text.toString();
    }

    private final class Compiled extends CompiledScript {
        private final String source;
        /** The file name when it was compiled, for contexts that have none. */
        private final Object file;
        /** The native program, with the functions that it defines. */
        private final long trial;
        private final Program program;
        private final Rule rule;

        /** The script may call the functions of {@code compiler}. */
        Compiled(String source, ScriptContext context, Compiler compiler) throws ScriptException {
            this.source = Objects.requireNonNull(source, "script");
            file = context.getAttribute(ScriptEngine.FILENAME);
            try {
                trial = Handle.own(this, compiler.trial(source));
            } catch (JevalException mistake) {
                throw failure(mistake, context);
            }
            program = Program.own(Native.trialProgram(trial), HostFunctions.NONE);
            rule = Rule.of(program);
        }

        @Override
        public Object eval(ScriptContext context) throws ScriptException {
            try {
                ScriptScope scope = scopes.of(context);
                Object result = new ScriptData(rule, program, context, scope).run();
                scope.compiler().keepFunctionsOf(trial);
                return result;
            } catch (JevalException mistake) {
                throw failure(mistake, context);
            } catch (UncheckedIOException unwritten) {
                throw new ScriptException(unwritten.getCause());
            } finally {
                Reference.reachabilityFence(this);
            }
        }

        @Override
        public ScriptEngine getEngine() {
            return JevalScriptEngine.this;
        }

        private ScriptException failure(JevalException mistake, ScriptContext context) {
            String[] lines = source.substring(0, mistake.start()).split("\\R", -1);
            Object current = context.getAttribute(ScriptEngine.FILENAME);
            String fileName = Objects.toString(current != null ? current : file, null);
            int column = lines[lines.length - 1].length() + 1;
            ScriptException failure = new ScriptException(mistake.getMessage(), fileName, lines.length, column);
            failure.initCause(mistake);
            return failure;
        }
    }
}
