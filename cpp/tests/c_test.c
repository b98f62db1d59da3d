// jeval.h from plain C: every function, and what each does with a bad argument.
#include <jeval.h>

#include <stdio.h>
#include <string.h>

#define CHECK(condition) check((condition), #condition, __LINE__)
#define OK(call) CHECK((call) == JEVAL_STATUS_OK)
#define REFUSED(call) CHECK((call) == JEVAL_STATUS_ARGUMENT)
#define TEXT(literal) literal, JEVAL_NUL_TERMINATED

static int failures;

static void check(int holds, const char* condition, int line) {
    if (!holds) {
        fprintf(stderr, "line %d: %s\n", line, condition);
        ++failures;
    }
}

static int equals_and_free(char* string, const char* expected) {
    const int equals = string != NULL && strcmp(string, expected) == 0;
    jeval_string_free(string);
    return equals;
}

static void evaluates_text(void) {
    double value = 0;
    OK(jeval_eval(TEXT("-16+5^(8-5)"), &value, NULL));
    CHECK(value == 109);
    OK(jeval_eval("ans+1 and what follows", 5, &value, NULL));
    CHECK(value == 110);
    OK(jeval_compile_and_run(TEXT("ans+2"), &value, NULL));
    CHECK(value == 2);
}

static void reports_errors(void) {
    double value = 7;
    JevalError* error = NULL;
    OK(jeval_eval(TEXT("7"), &value, &error));
    CHECK(error == NULL);
    CHECK(jeval_eval(TEXT("1 + sqrr(2, 3)"), &value, &error) == JEVAL_STATUS_NAME);
    CHECK(value == 7);
    CHECK(jeval_error_start(error) == 4 && jeval_error_end(error) == 8);
    CHECK(strstr(jeval_error_report(error), "sqrt") != NULL);
    jeval_error_free(error);
    CHECK(jeval_eval(NULL, 0, &value, NULL) == JEVAL_STATUS_SYNTAX);
    CHECK(jeval_eval(TEXT("sin(1, 2)"), &value, NULL) == JEVAL_STATUS_ARITY);
}

static void runs(JevalVm* vm, const JevalProgram* twice_x) {
    double value = 0, rows[] = {1, 2, 3};
    const JevalColumn column = {TEXT("x"), rows};
    JevalVm* copy = NULL;
    OK(jeval_vm_set_step_limit(vm, 100, NULL));
    OK(jeval_vm_set_seed(vm, 1, NULL));
    OK(jeval_vm_set_threads(vm, 1, NULL));
    OK(jeval_vm_set_var(vm, TEXT("x"), 21, NULL));
    OK(jeval_vm_run(vm, twice_x, &value, NULL));
    CHECK(value == 42);
    OK(jeval_vm_run_all(vm, twice_x, &column, 1, rows, 3, NULL));
    CHECK(rows[0] == 2 && rows[1] == 4 && rows[2] == 6);
    OK(jeval_vm_clone(vm, &copy, NULL));
    OK(jeval_vm_get_var(copy, TEXT("x"), &value, NULL));
    CHECK(value == 21);
    jeval_vm_free(copy);
}

static void reads_and_writes_machine_code(void) {
    const int64_t registers[] = {0, 1, 2};
    JevalProgram* program = NULL;
    char *class_name = NULL, *text = NULL;
    OK(jeval_program_decode(TEXT(".const 2 -> 0\n.return r0"), &program, NULL));
    CHECK(jeval_program_size(program) == 2);
    OK(jeval_program_encode(program, &text, NULL));
    CHECK(equals_and_free(text, ".const 2.0 -> r0\n.return r0\n"));
    OK(jeval_program_command(program, 1, &class_name, &text, NULL));
    CHECK(equals_and_free(class_name, "Return"));
    CHECK(equals_and_free(text, ".return r0"));
    REFUSED(jeval_program_command(program, 2, &class_name, &text, NULL));
    jeval_program_free(program);
    OK(jeval_command_line("Apply", TEXT("pow"), 0, registers, 3, &text, NULL));
    CHECK(equals_and_free(text, ".apply pow r0 r1 -> r2"));
    REFUSED(jeval_command_line("Jump", NULL, 0, 0, NULL, 0, &text, NULL));
}

static void passes_values(JevalCompiler* compiler, JevalVm* vm) {
    const JevalName fields[] = {{TEXT("none")}, {"price of", 5}, {TEXT("exact")}, {TEXT("name")}};
    JevalValue *parts[4] = {NULL}, *record = NULL, *list = NULL, *got = NULL, *part = NULL;
    JevalProgram* program = NULL;
    const char* content = NULL;
    char* source = NULL;
    size_t count = 0;
    double number = 0;
    OK(jeval_value_new_null(&parts[0], NULL));
    OK(jeval_value_new_number(2.5, &parts[1], NULL));
    OK(jeval_value_new_decimal(TEXT("1.10"), &parts[2], NULL));
    OK(jeval_value_new_text("a\0b", 3, &parts[3], NULL));
    OK(jeval_value_new_record(fields, (const JevalValue* const*)parts, 4, &record, NULL));
    OK(jeval_value_new_list((const JevalValue* const*)parts, 4, &list, NULL));
    OK(jeval_value_source(record, &source, NULL));
    CHECK(equals_and_free(source, "{none: null, price: 2.5, exact: 1.1, name: \"a\\u0000b\"}"));

    OK(jeval_vm_set_memory_limit(vm, 10000, NULL));
    OK(jeval_vm_set_value(vm, TEXT("r"), record, NULL));
    OK(jeval_compiler_compile(compiler, TEXT("values(r)"), &program, NULL));
    OK(jeval_vm_run_value(vm, program, &got, NULL));
    CHECK(jeval_value_kind(got) == JEVAL_KIND_LIST && jeval_value_equals(got, list) &&
          !jeval_value_equals(got, record));
    OK(jeval_value_element(got, 3, &part, NULL));
    jeval_value_free(got);
    OK(jeval_value_text(part, &content, &count, NULL));
    CHECK(count == 3 && memcmp(content, "a\0b", 3) == 0);
    jeval_value_free(part);

    OK(jeval_vm_get_value(vm, TEXT("r"), &got, NULL));
    OK(jeval_vm_clear(vm, NULL));
    CHECK(jeval_vm_run_value(vm, program, &part, NULL) == JEVAL_STATUS_NAME);
    OK(jeval_value_field(got, TEXT("price"), &part, NULL));
    OK(jeval_value_number(part, &number, NULL));
    CHECK(number == 2.5);
    jeval_value_free(part);
    OK(jeval_value_keys(got, &part, NULL));
    OK(jeval_value_count(part, &count, NULL));
    CHECK(count == 4);

    REFUSED(jeval_value_new_null(NULL, NULL));
    REFUSED(jeval_value_new_text(NULL, 1, &got, NULL));
    REFUSED(jeval_value_new_decimal(TEXT(NULL), &got, NULL));
    REFUSED(jeval_value_new_list(NULL, 1, &got, NULL));
    REFUSED(jeval_value_new_record(NULL, (const JevalValue* const*)parts, 1, &got, NULL));
    REFUSED(jeval_value_number(NULL, &number, NULL));
    REFUSED(jeval_value_text(parts[3], &content, NULL, NULL));
    REFUSED(jeval_value_source(list, NULL, NULL));
    REFUSED(jeval_value_count(NULL, &count, NULL));
    REFUSED(jeval_value_element(list, 0, NULL, NULL));
    REFUSED(jeval_value_field(record, TEXT(NULL), &got, NULL));
    REFUSED(jeval_value_keys(NULL, &got, NULL));
    REFUSED(jeval_vm_set_value(vm, TEXT("r"), NULL, NULL));
    REFUSED(jeval_vm_get_value(NULL, TEXT("r"), &got, NULL));
    REFUSED(jeval_vm_run_value(vm, NULL, &got, NULL));
    REFUSED(jeval_vm_clear(NULL, NULL));
    REFUSED(jeval_vm_set_memory_limit(NULL, 1, NULL));
    CHECK(jeval_value_kind(NULL) == JEVAL_KIND_NULL && !jeval_value_equals(NULL, list));
    for (size_t index = 0; index < 4; ++index) {
        jeval_value_free(parts[index]);
        parts[index] = NULL;
    }
    REFUSED(jeval_value_new_list((const JevalValue* const*)parts, 1, &got, NULL));
    jeval_value_free(part);
    jeval_value_free(got);
    jeval_value_free(list);
    jeval_value_free(record);
    jeval_program_free(program);
}

static void calls_a_decimal_function(void) {
    const JevalName parameters[] = {{TEXT("a")}, {TEXT("b")}};
    JevalCompiler* compiler = NULL;
    JevalFunction* function = NULL;
    double numbers[] = {0.1, 0.2};
    OK(jeval_compiler_new_decimal(&compiler, NULL));
    OK(jeval_compiler_function(compiler, TEXT("a + b"), parameters, 2, &function, NULL));
    OK(jeval_function_call(function, numbers, 2, &numbers[0], NULL));
    CHECK(numbers[0] == 0.3);
    REFUSED(jeval_compiler_new_decimal(NULL, NULL));
    REFUSED(jeval_compiler_function(NULL, TEXT("1"), NULL, 0, &function, NULL));
    REFUSED(jeval_compiler_function(compiler, TEXT("1"), NULL, 1, &function, NULL));
    REFUSED(jeval_function_call(NULL, numbers, 2, numbers, NULL));
    REFUSED(jeval_function_call(function, NULL, 2, numbers, NULL));
    REFUSED(jeval_function_call(function, numbers, 2, NULL, NULL));
    jeval_function_free(function);
    jeval_compiler_free(compiler);
}

static void refuses_null(JevalCompiler* compiler, JevalVm* vm, JevalProgram* program) {
    double value = 0;
    char* text = NULL;
    const JevalColumn nameless = {TEXT(NULL), &value}, valueless = {TEXT("x"), NULL};
    REFUSED(jeval_eval(TEXT(NULL), &value, NULL));
    REFUSED(jeval_eval(TEXT("1"), NULL, NULL));
    REFUSED(jeval_compile_and_run(NULL, 1, &value, NULL));
    REFUSED(jeval_compile_and_run(TEXT("1"), NULL, NULL));
    REFUSED(jeval_compiler_new(NULL, NULL));
    REFUSED(jeval_compiler_clone(NULL, &compiler, NULL));
    REFUSED(jeval_compiler_clone(compiler, NULL, NULL));
    REFUSED(jeval_compiler_compile(NULL, TEXT("1"), &program, NULL));
    REFUSED(jeval_compiler_compile(compiler, TEXT("1"), NULL, NULL));
    REFUSED(jeval_program_decode(TEXT(".pass"), NULL, NULL));
    REFUSED(jeval_program_encode(NULL, &text, NULL));
    REFUSED(jeval_program_encode(program, NULL, NULL));
    REFUSED(jeval_program_command(program, 0, NULL, &text, NULL));
    REFUSED(jeval_program_command(program, 0, &text, NULL, NULL));
    REFUSED(jeval_command_line(NULL, NULL, 0, 0, NULL, 0, &text, NULL));
    REFUSED(jeval_command_line("Return", NULL, 0, 0, NULL, 1, &text, NULL));
    REFUSED(jeval_vm_new(NULL, NULL));
    REFUSED(jeval_vm_clone(NULL, &vm, NULL));
    REFUSED(jeval_vm_set_var(NULL, TEXT("x"), 1, NULL));
    REFUSED(jeval_vm_get_var(vm, TEXT("pi"), NULL, NULL));
    REFUSED(jeval_vm_set_step_limit(NULL, 1, NULL));
    REFUSED(jeval_vm_set_seed(NULL, 1, NULL));
    REFUSED(jeval_vm_set_threads(NULL, 1, NULL));
    REFUSED(jeval_vm_run(NULL, program, &value, NULL));
    REFUSED(jeval_vm_run(vm, NULL, &value, NULL));
    REFUSED(jeval_vm_run(vm, program, NULL, NULL));
    REFUSED(jeval_vm_run_all(vm, program, NULL, 1, &value, 1, NULL));
    REFUSED(jeval_vm_run_all(vm, program, NULL, 0, NULL, 1, NULL));
    REFUSED(jeval_vm_run_all(vm, program, &nameless, 1, &value, 1, NULL));
    REFUSED(jeval_vm_run_all(vm, program, &valueless, 1, &value, 1, NULL));
    CHECK(jeval_program_size(NULL) == 0);
    CHECK(jeval_error_report(NULL) == NULL && jeval_error_start(NULL) == 0 && jeval_error_end(NULL) == 0);
    jeval_compiler_free(NULL);
    jeval_error_free(NULL);
    jeval_function_free(NULL);
    jeval_value_free(NULL);
    jeval_program_free(NULL);
    jeval_string_free(NULL);
    jeval_vm_free(NULL);
}

int main(void) {
    JevalCompiler *first = NULL, *compiler = NULL;
    JevalProgram* program = NULL;
    JevalVm* vm = NULL;
    OK(jeval_compiler_new(&first, NULL));
    OK(jeval_compiler_compile(first, TEXT("twice(a) = 2a"), &program, NULL));
    OK(jeval_compiler_clone(first, &compiler, NULL));
    jeval_program_free(program);
    jeval_compiler_free(first);
    OK(jeval_compiler_compile(compiler, TEXT("twice(x)"), &program, NULL));
    OK(jeval_vm_new(&vm, NULL));

    evaluates_text();
    reports_errors();
    runs(vm, program);
    reads_and_writes_machine_code();
    refuses_null(compiler, vm, program);
    passes_values(compiler, vm);
    calls_a_decimal_function();

    jeval_vm_free(vm);
    jeval_program_free(program);
    jeval_compiler_free(compiler);
    return failures != 0;
}
