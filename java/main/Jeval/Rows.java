package Jeval;

import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Runs {@code runRows}, a slice of rows at a time. Rust gets each column's numbers, and each distinct text once.
 *
 * <p>A slice that has a list or a record runs row by row, so that only the parts that the code reaches are read.
 */
final class Rows {
    private static final int SLICE_ROWS = 1 << 16;
    // The codes that stand for no entry of a column's values. `src/ffi/jvm/rows.rs` reads them.
    private static final int NULL = -1;
    private static final int NUMBER = -2;

    private final VM vm;
    private final Program program;
    private final boolean isDecimal;
    private final String[] names;
    /** By name: the caller's column and a view of it, or null if the code does not read it. */
    private final Object[] columns;
    private final List<?>[] cells;
    private int rows = -1;
    private Rule rule;

    // By name, for the current slice. Numbers with no gaps have no codes, and texts alone have no numbers.
    private final double[][] numbers;
    private final int[][] codes;
    private final byte[][] values;

    private Rows(VM vm, Program program, Map<String, ?> given) {
        this.vm = vm;
        this.program = program;
        isDecimal = Native.isDecimal(program.handle);
        List<Map.Entry<String, ?>> entries = new ArrayList<>(given.entrySet());
        names = new String[entries.size()];
        for (int index = 0; index < names.length; index++) {
            names[index] = Objects.requireNonNull(entries.get(index).getKey(), "the name of a column");
        }
        columns = new Object[names.length];
        cells = new List<?>[names.length];
        numbers = new double[names.length][];
        codes = new int[names.length][];
        values = new byte[names.length][];
        int[] isRead = Native.readsNames(program.handle, names);
        for (int index = 0; index < names.length; index++) {
            add(index, entries.get(index).getValue(), isRead[index] != 0);
        }
        if (rows < 0) {
            throw new IllegalArgumentException("there is no column to tell the number of rows");
        }
    }

    static double[] run(VM vm, Program program, Map<String, ?> columns) {
        try {
            return new Rows(vm, program, columns).run();
        } finally {
            Reference.reachabilityFence(program);
        }
    }

    private void add(int index, Object column, boolean isRead) {
        if (!(column instanceof List || column != null && column.getClass().isArray())) {
            if (isRead) {
                throw new IllegalArgumentException("the column `" + names[index]
                        + "` must be an array or a list; `setValue` gives all rows one value");
            }
            return;
        }
        List<?> view = !isRead && column instanceof List<?> list ? list : HostLists.of(column);
        if (rows >= 0 && view.size() != rows) {
            throw new IllegalArgumentException(
                    "columns differ in length: `" + names[index] + "` has " + view.size() + " rows, not " + rows);
        }
        rows = view.size();
        if (isRead) {
            columns[index] = column;
            cells[index] = view;
        }
    }

    private double[] run() {
        check();
        double[] results = new double[rows];
        for (int start = 0; start < rows; start += Math.min(SLICE_ROWS, rows - start)) {
            int end = start + Math.min(SLICE_ROWS, rows - start);
            boolean isFlat = true;
            for (int index = 0; index < names.length && isFlat; index++) {
                isFlat = columns[index] == null || encode(index, start, end);
            }
            if (isFlat) {
                System.arraycopy(runSlice(end - start, false), 0, results, start, end - start);
            } else {
                runOneByOne(start, end, results);
            }
        }
        return results;
    }

    /** Runs no rows, for the errors that only the names and the kinds of the columns decide. */
    private void check() {
        try {
            check(1);
        } catch (JevalException error) {
            // A column that starts with a number may hold other kinds too. Only an error is worth a look at them all.
            check(rows);
        }
    }

    /** Takes the kind of each column from its first {@code samples} cells that are not null. */
    private void check(int samples) {
        for (int index = 0; index < names.length; index++) {
            numbers[index] = null;
            if (columns[index] != null && holdsNumbers(index, samples)) {
                numbers[index] = new double[0];
            } else if (columns[index] != null) {
                codes[index] = new int[0];
                values[index] = Packer.pack(List.of(""), Long.MAX_VALUE);
            }
        }
        runSlice(0, true);
    }

    private boolean holdsNumbers(int index, int samples) {
        int seen = 0;
        for (Object cell : cells[index]) {
            Object content = HostObjects.content(cell);
            if (content != null && !HostObjects.isNumber(content)) {
                return false;
            }
            if (content != null && ++seen == samples) {
                break;
            }
        }
        return seen > 0 || rows == 0 && !(columns[index] instanceof Object[] || columns[index] instanceof List);
    }

    private double[] runSlice(int count, boolean refusesTotals) {
        return Native.runRows(vm, program.handle, program.hosts, names, numbers, codes, values, count, refusesTotals);
    }

    /** Gives whether the slice of this column holds only numbers, texts and nulls. */
    private boolean encode(int index, int start, int end) {
        numbers[index] = primitives(columns[index], start, end);
        codes[index] = null;
        return numbers[index] != null || encodeObjects(index, start, end);
    }

    /** Null for another kind of column, and for integers that a double may not hold. */
    private static double[] primitives(Object column, int start, int end) {
        if (column instanceof double[] doubles) {
            return Arrays.copyOfRange(doubles, start, end);
        }
        if (column instanceof int[] integers) {
            double[] slice = new double[end - start];
            for (int row = start; row < end; row++) {
                slice[row - start] = integers[row];
            }
            return slice;
        }
        return null;
    }

    private boolean encodeObjects(int index, int start, int end) {
        Map<Object, Integer> known = new HashMap<>();
        List<Object> distinct = new ArrayList<>();
        int[] slice = new int[end - start];
        boolean hasCodes = false;
        for (int row = start; row < end; row++) {
            Object cell = cells[index].get(row);
            Object content = cell instanceof String ? cell : HostObjects.content(cell);
            if (HostObjects.isNumber(content) && (!isDecimal || HostObjects.isItsDouble(content))) {
                numbers[index] = numbers[index] != null ? numbers[index] : new double[end - start];
                numbers[index][row - start] = HostObjects.number(content);
                slice[row - start] = NUMBER;
                continue;
            }
            hasCodes = true;
            Object value = HostObjects.isNumber(content) ? content : HostObjects.text(content);
            Integer code = content == null ? Integer.valueOf(NULL) : known.get(value);
            if (code == null) {
                if (value == null || value instanceof String text && !RuleValues.isPlain(text)) {
                    return false;
                }
                code = distinct.size();
                known.put(value, code);
                distinct.add(value);
            }
            slice[row - start] = code;
        }
        codes[index] = hasCodes ? slice : null;
        values[index] = Packer.pack(distinct, Long.MAX_VALUE);
        return true;
    }

    private void runOneByOne(int start, int end, double[] results) {
        rule = rule != null ? rule : Rule.of(program);
        String[] normal = new String[names.length];
        Arrays.setAll(normal, index -> Native.normalizeName(names[index]));
        Map<String, Object> data = new HashMap<>();
        for (int row = start; row < end; row++) {
            for (int index = 0; index < names.length; index++) {
                if (columns[index] != null) {
                    data.put(normal[index], cells[index].get(row));
                }
            }
            results[row] = new RuleData(rule, data).number(program.hosts, vm);
        }
    }
}
