package Jeval;

import java.lang.ref.Reference;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.ReadOnlyBufferException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Lays out the arguments of {@code runAll} for Rust. The results come first in each list. */
final class Columns {
    private Columns() {}

    static void run(VM vm, Program program, Map<String, double[]> columns, double[] results) {
        List<Map.Entry<String, double[]>> entries = new ArrayList<>(columns.entrySet());
        String[] names = new String[entries.size()];
        int[] places = new int[names.length];
        // Each distinct array is pinned once.
        Map<double[], Integer> distinct = new IdentityHashMap<>(4);
        distinct.put(results, 0);
        for (int index = 0; index < names.length; index++) {
            names[index] = Objects.requireNonNull(entries.get(index).getKey(), "the name of a column");
            double[] column = Objects.requireNonNull(entries.get(index).getValue(), names[index]);
            distinct.putIfAbsent(column, distinct.size());
            places[index] = distinct.get(column);
        }
        double[][] arrays = new double[distinct.size()][];
        for (Map.Entry<double[], Integer> array : distinct.entrySet()) {
            arrays[array.getValue()] = array.getKey();
        }
        try {
            Native.runArrays(vm, program.handle, program.hosts, names, places, arrays);
        } finally {
            Reference.reachabilityFence(program);
        }
    }

    static void run(VM vm, Program program, Map<String, DoubleBuffer> columns, DoubleBuffer results) {
        if (results.isReadOnly()) {
            throw new ReadOnlyBufferException();
        }
        List<Map.Entry<String, DoubleBuffer>> entries = new ArrayList<>(columns.entrySet());
        String[] names = new String[entries.size()];
        DoubleBuffer[] buffers = new DoubleBuffer[names.length + 1];
        buffers[0] = rows(results);
        for (int index = 0; index < names.length; index++) {
            names[index] = Objects.requireNonNull(entries.get(index).getKey(), "the name of a column");
            buffers[index + 1] = rows(Objects.requireNonNull(entries.get(index).getValue(), names[index]));
        }
        int[] swapped = new int[buffers.length];
        for (int index = 0; index < buffers.length; index++) {
            swapped[index] = buffers[index].order() == ByteOrder.nativeOrder() ? 0 : 1;
        }
        try {
            Native.runBuffers(vm, program.handle, program.hosts, names, buffers, swapped);
        } finally {
            Reference.reachabilityFence(program);
        }
    }

    private static DoubleBuffer rows(DoubleBuffer buffer) {
        if (!buffer.isDirect()) {
            throw new IllegalArgumentException("buffers must be direct; pass the arrays behind these instead");
        }
        DoubleBuffer rows = buffer.slice();
        if (rows.hasRemaining()) {
            // Throws if the memory belongs to an arena that has been closed.
            rows.get(0);
        }
        return rows;
    }
}
