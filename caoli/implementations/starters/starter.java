// Cao-Li and its attack. The scheme is broken: it must protect nothing.
//
// Fill in any of the operations, then run: caoli verify --against-command "java THIS_FILE"
// The file's name must end in .java. It needs a JDK of version 11 or later, and no library.
// Add no `package` line: Java would then insist on a folder of that name.
// Throwing Decline declines that input. Matrices are arrays of rows, and i counts from 1.

import java.io.*;
import java.math.BigInteger;
import java.util.*;

class CaoLi {
    // [lambda_i], where lambda_i = m_i' m_i: m_i is the product of the other primes,
    // and 0 < m_i' < p_i is its inverse modulo p_i.
    static BigInteger[] lambdas(BigInteger[] primes) {
        throw new Decline();
    }

    // The floor of the least sqrt(p_i / (i(i+1)d)).
    static BigInteger bound(BigInteger[] primes, BigInteger d) {
        throw new Decline();
    }

    // B = P^T Lambda P, where P = P1 P2.
    static BigInteger[][] publicKey(BigInteger[] primes, BigInteger[][] P1, BigInteger[][] P2) {
        throw new Decline();
    }

    // y = x B x^T.
    static BigInteger encrypt(BigInteger[][] B, BigInteger[] x) {
        throw new Decline();
    }

    // The x that encrypts to y.
    static BigInteger[] decrypt(BigInteger[] primes, BigInteger[][] P1, BigInteger[][] P2, BigInteger y) {
        throw new Decline();
    }

    // Return new Object[] {lambdas, P}.
    static Object[] algorithmA(BigInteger[][] B) {
        throw new Decline();
    }

    // [d_i], where d_i = gcd(lambda_1, ..., lambda_i - 1, ..., lambda_n), for n >= 2.
    static BigInteger[] gcds(BigInteger[] lambdas) {
        throw new Decline();
    }

    // Return new Object[] {primes, P}, for n >= 2.
    // This is more than the paper does: d_i / p_i may be up to n - 1.
    static Object[] recover(BigInteger[][] B) {
        throw new Decline();
    }

    // Return a random new Object[] {primes, P1, P2}. It is checked only with --keygen.
    static Object[] keygen(int n, int bits, BigInteger d) {
        throw new Decline();
    }

    // The glue: one JSON request a line, with integers as strings. Nothing below needs changing.

    static class Decline extends RuntimeException {}

    public static void main(String[] arguments) throws IOException {
        PrintStream answers = System.out;
        System.setOut(System.err); // So what you print cannot get into an answer.
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
            answers.println(answer(line));
            answers.flush();
        }
    }

    static String answer(String request) {
        try {
            return "{\"result\": " + json(call(request)) + "}";
        } catch (Decline declined) {
            return "{\"unsupported\": true}";
        } catch (Throwable error) {
            String text = error.toString();
            for (StackTraceElement frame : error.getStackTrace()) {
                if (frame.getModuleName() == null) { // The first that is not in Java's own library.
                    text += " at " + frame;
                    break;
                }
            }
            return "{\"error\": " + quoted(text) + "}";
        }
    }

    static Object call(String r) {
        switch (r.split("\"", 5)[3]) { // {"op": "bound", ...
            case "lambdas": return lambdas(vector(r, "primes"));
            case "bound": return bound(vector(r, "primes"), integer(r, "d"));
            case "public_key": return publicKey(vector(r, "primes"), matrix(r, "P1"), matrix(r, "P2"));
            case "encrypt": return encrypt(matrix(r, "B"), vector(r, "x"));
            case "decrypt":
                return decrypt(vector(r, "primes"), matrix(r, "P1"), matrix(r, "P2"), integer(r, "y"));
            case "algorithm_a": return algorithmA(matrix(r, "B"));
            case "gcds": return gcds(vector(r, "lambdas"));
            case "recover": return recover(matrix(r, "B"));
            case "keygen":
                return keygen(integer(r, "n").intValue(), integer(r, "bits").intValue(), integer(r, "d"));
            default: throw new Decline();
        }
    }

    // The numbers of one argument, such as "primes": ["3", "7"]. They end where a name begins.
    static BigInteger[] vector(String request, String name) {
        String label = "\"" + name + "\": ";
        String[] pieces = request.substring(request.indexOf(label) + label.length()).split("\"");
        List<BigInteger> numbers = new ArrayList<>();
        for (int i = 1; i < pieces.length && !Character.isLetter(pieces[i].charAt(0)); i += 2) {
            numbers.add(new BigInteger(pieces[i]));
        }
        return numbers.toArray(new BigInteger[0]);
    }

    static BigInteger integer(String request, String name) {
        return vector(request, name)[0];
    }

    // Every matrix is square.
    static BigInteger[][] matrix(String request, String name) {
        BigInteger[] entries = vector(request, name);
        int n = BigInteger.valueOf(entries.length).sqrt().intValue();
        BigInteger[][] rows = new BigInteger[n][];
        for (int i = 0; i < n; i++) {
            rows[i] = Arrays.copyOfRange(entries, i * n, (i + 1) * n);
        }
        return rows;
    }

    static String json(Object value) {
        if (value instanceof List) {
            return json(((List<?>) value).toArray());
        }
        if (value == null || !value.getClass().isArray()) {
            return value == null ? "null" : quoted(value.toString());
        }
        StringJoiner items = new StringJoiner(", ", "[", "]");
        for (int i = 0; i < java.lang.reflect.Array.getLength(value); i++) {
            items.add(json(java.lang.reflect.Array.get(value, i)));
        }
        return items.toString();
    }

    static String quoted(String text) {
        StringBuilder escaped = new StringBuilder("\"");
        for (char c : text.toCharArray()) {
            boolean isPlain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
            escaped.append(isPlain ? String.valueOf(c) : String.format("\\u%04x", (int) c));
        }
        return escaped.append('"').toString();
    }
}
