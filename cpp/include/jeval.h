// Jeval's C interface. Generated from src/ffi/c by `./gradlew generateCHeader`; do not edit.
//
// Errors   A function that can fail returns a status, and stores its results only on success. On failure, unless
//          `error` is null, it stores a new JevalError there, which the caller frees.
// Text     UTF-8, as a pointer and a length in bytes. JEVAL_NUL_TERMINATED stands for the length of a C string.
// Pointers Each is null, or valid for its type and length until the call returns. Null where something is needed gives
//          JEVAL_STATUS_ARGUMENT. An empty text or array may be null.
// Memory   The caller frees each handle with the `_free` function of its type, and each string stored through a
//          `char **` with jeval_string_free. Freeing null does nothing.

#ifndef JEVAL_H
#define JEVAL_H

#include <stddef.h>
#include <stdint.h>

// As the length of a text: it ends at its first NUL.
#define JEVAL_NUL_TERMINATED SIZE_MAX

// How a call ended.
typedef enum JevalStatus {
    // It succeeded.
    JEVAL_STATUS_OK = 0,
    // The text is not a formula, a script or machine code.
    JEVAL_STATUS_SYNTAX = 1,
    // A function is unknown, or a variable has no value.
    JEVAL_STATUS_NAME = 2,
    // A function got the wrong number of arguments.
    JEVAL_STATUS_ARITY = 3,
    // A limit was passed.
    JEVAL_STATUS_LIMIT = 4,
    // The caller passed a bad argument, such as a null pointer.
    JEVAL_STATUS_ARGUMENT = 5,
    // Another thread is using the VM.
    JEVAL_STATUS_BUSY = 6,
    // Jeval has a bug.
    JEVAL_STATUS_INTERNAL = 7,
    // An operator or a function met a kind of value that it does not take.
    JEVAL_STATUS_TYPE = 8,
    // A value is of the right kind but cannot be used.
    JEVAL_STATUS_VALUE = 9,
} JevalStatus;

// What a value is.
typedef enum JevalKind {
    // No value.
    JEVAL_KIND_NULL = 0,
    // A double or a decimal.
    JEVAL_KIND_NUMBER = 1,
    // A sequence of Unicode code points.
    JEVAL_KIND_TEXT = 2,
    // A sequence of values.
    JEVAL_KIND_LIST = 3,
    // Named values, in order.
    JEVAL_KIND_RECORD = 4,
} JevalKind;

// Compiles formulas and scripts, and keeps the functions that they define. Threads may share one.
typedef struct JevalCompiler JevalCompiler;

// Why a call failed.
typedef struct JevalError JevalError;

// A formula that takes its variables as arguments. It has no state, and threads may share it.
typedef struct JevalFunction JevalFunction;

// Compiled code. It never changes, and threads may share it.
typedef struct JevalProgram JevalProgram;

// A number, a text, a list, a record or null. It never changes, and threads may share it.
typedef struct JevalValue JevalValue;

// Variables, and the settings for runs. It is for one thread at a time.
typedef struct JevalVm JevalVm;

// The name of a field or a parameter.
typedef struct JevalName {
    // Its first byte.
    const char *text;
    // Its length in bytes, or `JEVAL_NUL_TERMINATED`.
    size_t length;
} JevalName;

// The values of one variable, one for each row.
typedef struct JevalColumn {
    // The variable's name.
    const char *name;
    // The length of the name in bytes, or `JEVAL_NUL_TERMINATED`.
    size_t name_length;
    // The first row.
    const double *values;
} JevalColumn;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Makes a compiler that knows only the built-in functions.
enum JevalStatus jeval_compiler_new(struct JevalCompiler **compiler, struct JevalError **error);

// Makes a compiler whose numbers are decimals of 34 digits.
enum JevalStatus jeval_compiler_new_decimal(struct JevalCompiler **compiler, struct JevalError **error);

// Makes a compiler that starts with the functions of `compiler` and never changes it.
enum JevalStatus jeval_compiler_clone(const struct JevalCompiler *compiler,
                                      struct JevalCompiler **copy,
                                      struct JevalError **error);

// Compiles a formula or a script, and keeps the script's functions.
enum JevalStatus jeval_compiler_compile(struct JevalCompiler *compiler,
                                        const char *source,
                                        size_t length,
                                        struct JevalProgram **program,
                                        struct JevalError **error);

// Frees a compiler. Its programs stay valid.
void jeval_compiler_free(struct JevalCompiler *compiler);

// Interprets a formula or a script. Each thread remembers `ans`, assignments and definitions, unless the call fails.
// `print` writes to `stdout`.
enum JevalStatus jeval_eval(const char *source, size_t length, double *result, struct JevalError **error);

// Compiles a formula or a script and runs it, with a compiler and a VM that each thread has for this function alone.
// If the call fails, no variable or definition has changed.
enum JevalStatus jeval_compile_and_run(const char *source, size_t length, double *result, struct JevalError **error);

// Compiles a formula as a function of `parameters`. It may read no other variable but `pi` and `e`.
enum JevalStatus jeval_compiler_function(const struct JevalCompiler *compiler,
                                         const char *source,
                                         size_t length,
                                         const struct JevalName *parameters,
                                         size_t parameter_count,
                                         struct JevalFunction **function,
                                         struct JevalError **error);

// Calls a function with one number for each parameter, under the default limits.
enum JevalStatus jeval_function_call(const struct JevalFunction *function,
                                     const double *arguments,
                                     size_t argument_count,
                                     double *result,
                                     struct JevalError **error);

// The function's native code, which takes an array of `argument_count` numbers and cannot fail. Any thread may call it
// until the function is freed. Null if the count is wrong, or if there is no such code: a formula of arithmetic gets
// it after some ten thousand calls.
double (*jeval_function_native(const struct JevalFunction *function, size_t argument_count))(const double *arguments);

// Frees a function.
void jeval_function_free(struct JevalFunction *function);

// Frees a string that a call stored through a `char **`.
void jeval_string_free(char *string);

// Reads and checks machine code.
enum JevalStatus jeval_program_decode(const char *code,
                                      size_t length,
                                      struct JevalProgram **program,
                                      struct JevalError **error);

// Gives the machine code, with a newline after each command.
enum JevalStatus jeval_program_encode(const struct JevalProgram *program, char **code, struct JevalError **error);

// The number of commands. Null has none.
size_t jeval_program_size(const struct JevalProgram *program);

// Gives the class of one command, such as `InitVar`, and its text without a newline.
enum JevalStatus jeval_program_command(const struct JevalProgram *program,
                                       size_t index,
                                       char **class_name,
                                       char **line,
                                       struct JevalError **error);

// Frees a program.
void jeval_program_free(struct JevalProgram *program);

// Gives the text of a hand-written command, without a newline. `class_name` ends at a NUL. `integers` are the
// registers or the count, in the order of the text. A class that takes no name or no number ignores it.
//
// Only the name is checked here; `jeval_program_decode` checks the rest.
enum JevalStatus jeval_command_line(const char *class_name,
                                    const char *name,
                                    size_t name_length,
                                    double number,
                                    const int64_t *integers,
                                    size_t integer_count,
                                    char **line,
                                    struct JevalError **error);

// The source line, a marker, the message and any help, in UTF-8. The error owns it. Null gives null.
const char *jeval_error_report(const struct JevalError *error);

// The offset of the cause's first byte in the text, or 0 if it has no place.
size_t jeval_error_start(const struct JevalError *error);

// The offset just past the cause's last byte, or 0 if it has no place.
size_t jeval_error_end(const struct JevalError *error);

// Frees an error and its report.
void jeval_error_free(struct JevalError *error);

// Makes null.
enum JevalStatus jeval_value_new_null(struct JevalValue **result, struct JevalError **error);

// Makes a number. Decimal code takes it by its shortest spelling.
enum JevalStatus jeval_value_new_number(double number, struct JevalValue **result, struct JevalError **error);

// Makes a number from text such as `-19.99` or `1.5e30`, exact to 34 digits. Code that is not decimal gets the nearest
// double.
enum JevalStatus jeval_value_new_decimal(const char *digits,
                                         size_t length,
                                         struct JevalValue **result,
                                         struct JevalError **error);

// Makes a text.
enum JevalStatus jeval_value_new_text(const char *content,
                                      size_t length,
                                      struct JevalValue **result,
                                      struct JevalError **error);

// Makes a list. The caller still owns `values`.
enum JevalStatus jeval_value_new_list(const struct JevalValue *const *values,
                                      size_t count,
                                      struct JevalValue **result,
                                      struct JevalError **error);

// Makes a record, in which the last value of a repeated name counts. The caller still owns `values`.
enum JevalStatus jeval_value_new_record(const struct JevalName *fields,
                                        const struct JevalValue *const *values,
                                        size_t count,
                                        struct JevalValue **result,
                                        struct JevalError **error);

// What a value is. A null pointer counts as null.
enum JevalKind jeval_value_kind(const struct JevalValue *value);

// Gives a number as the nearest double, and null as NaN.
enum JevalStatus jeval_value_number(const struct JevalValue *value, double *number, struct JevalError **error);

// Gives the bytes of a text. The value owns them, and no NUL follows them.
enum JevalStatus jeval_value_text(const struct JevalValue *value,
                                  const char **content,
                                  size_t *length,
                                  struct JevalError **error);

// Gives source text that reads back as the value. For a number of decimal code, those are its exact digits.
enum JevalStatus jeval_value_source(const struct JevalValue *value, char **source, struct JevalError **error);

// Gives the number of a list's elements or of a record's fields.
enum JevalStatus jeval_value_count(const struct JevalValue *value, size_t *count, struct JevalError **error);

// Gives an element of a list, counted from 0.
enum JevalStatus jeval_value_element(const struct JevalValue *value,
                                     size_t index,
                                     struct JevalValue **result,
                                     struct JevalError **error);

// Gives a field of a record.
enum JevalStatus jeval_value_field(const struct JevalValue *value,
                                   const char *name,
                                   size_t length,
                                   struct JevalValue **result,
                                   struct JevalError **error);

// Gives the names of a record's fields, in order, as a list of texts.
enum JevalStatus jeval_value_keys(const struct JevalValue *value,
                                  struct JevalValue **result,
                                  struct JevalError **error);

// 1 if two values have the same kind and content, and otherwise 0. The order of fields counts, and NaN equals nothing.
// A double equals the decimal that is its shortest spelling or its exact value. A null pointer counts as null.
int32_t jeval_value_equals(const struct JevalValue *left, const struct JevalValue *right);

// Frees a value. The values that it was made of, or that were taken from it, stay valid.
void jeval_value_free(struct JevalValue *value);

// Makes a VM with the default variables and an unpredictable seed.
enum JevalStatus jeval_vm_new(struct JevalVm **vm, struct JevalError **error);

// Makes an independent VM with the same variables and settings.
enum JevalStatus jeval_vm_clone(const struct JevalVm *vm, struct JevalVm **copy, struct JevalError **error);

// Sets a variable, creating it if it is new.
enum JevalStatus jeval_vm_set_var(struct JevalVm *vm,
                                  const char *name,
                                  size_t length,
                                  double value,
                                  struct JevalError **error);

// Gives the number that a variable holds. Null is NaN, and another kind is `JEVAL_STATUS_TYPE`.
enum JevalStatus jeval_vm_get_var(const struct JevalVm *vm,
                                  const char *name,
                                  size_t length,
                                  double *value,
                                  struct JevalError **error);

// Sets a variable to a value of any kind, creating it if it is new. The caller still owns `value`.
enum JevalStatus jeval_vm_set_value(struct JevalVm *vm,
                                    const char *name,
                                    size_t length,
                                    const struct JevalValue *value,
                                    struct JevalError **error);

// Gives the value of a variable, of any kind.
enum JevalStatus jeval_vm_get_value(const struct JevalVm *vm,
                                    const char *name,
                                    size_t length,
                                    struct JevalValue **result,
                                    struct JevalError **error);

// Forgets every variable, the presets and the `$` variables too, and restores `pi` and `e`.
enum JevalStatus jeval_vm_clear(struct JevalVm *vm, struct JevalError **error);

// Sets the greatest size of a value, and of all that a run or the variables hold. The default is 64 MiB.
enum JevalStatus jeval_vm_set_memory_limit(struct JevalVm *vm, int64_t bytes, struct JevalError **error);

// Sets how many steps one run, or one row, may take.
enum JevalStatus jeval_vm_set_step_limit(struct JevalVm *vm, int64_t steps, struct JevalError **error);

// Makes `random` repeatable from here on.
enum JevalStatus jeval_vm_set_seed(struct JevalVm *vm, int64_t seed, struct JevalError **error);

// Sets the most threads that `jeval_vm_run_all` uses. The default is one for each core.
enum JevalStatus jeval_vm_set_threads(struct JevalVm *vm, int64_t threads, struct JevalError **error);

// Runs a program for a number. Null is NaN, and another kind is `JEVAL_STATUS_TYPE`. If the call fails, no variable
// has changed.
enum JevalStatus jeval_vm_run(struct JevalVm *vm,
                              const struct JevalProgram *program,
                              double *result,
                              struct JevalError **error);

// Runs a program for a value of any kind. If that fails, no variable has changed.
enum JevalStatus jeval_vm_run_value(struct JevalVm *vm,
                                    const struct JevalProgram *program,
                                    struct JevalValue **result,
                                    struct JevalError **error);

// Runs a program once for each of `rows` rows. Variables that are not columns come from the VM.
//
// `output` may be one of the columns, but may not overlap one otherwise. After a failure its contents are unspecified.
enum JevalStatus jeval_vm_run_all(struct JevalVm *vm,
                                  const struct JevalProgram *program,
                                  const struct JevalColumn *columns,
                                  size_t column_count,
                                  double *output,
                                  size_t rows,
                                  struct JevalError **error);

// Frees a VM.
void jeval_vm_free(struct JevalVm *vm);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* JEVAL_H */
