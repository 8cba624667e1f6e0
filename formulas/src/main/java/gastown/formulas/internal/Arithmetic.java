package gastown.formulas.internal;

import java.math.BigInteger;
import java.util.OptionalLong;

/** The whole-number sums at the ends of a loop's range: {@code + - * / ^} and brackets. */
final class Arithmetic {
  private static final int MAX_LENGTH = 200;

  private final String text;
  private int at;

  private Arithmetic(String text) {
    this.text = text;
  }

  /** Nothing if it is no such sum, or its value is out of all range. */
  static OptionalLong of(String typed) {
    Arithmetic parser =
        new Arithmetic(typed.replaceAll("(?<=\\d)\\s+(?=\\d)", "?").replaceAll("\\s", ""));
    try {
      long value = typed.length() > MAX_LENGTH ? 0 : parser.sum();
      return parser.at > 0 && parser.at == parser.text.length()
          ? OptionalLong.of(value)
          : OptionalLong.empty();
    } catch (ArithmeticException | NumberFormatException e) {
      return OptionalLong.empty();
    }
  }

  private long sum() {
    long value = product();
    while (true) {
      if (take('+')) {
        value = Math.addExact(value, product());
      } else if (take('-')) {
        value = Math.subtractExact(value, product());
      } else {
        return value;
      }
    }
  }

  private long product() {
    long value = power();
    while (true) {
      if (take('*')) {
        value = Math.multiplyExact(value, power());
      } else if (take('/')) {
        value /= power();
      } else {
        return value;
      }
    }
  }

  private long power() {
    if (take('-')) {
      return Math.negateExact(power());
    }
    long base = atom();
    return take('^')
        ? BigInteger.valueOf(base)
            .pow((int) Math.min(Math.max(power(), -1), Long.SIZE))
            .longValueExact()
        : base;
  }

  private long atom() {
    if (take('(')) {
      long value = sum();
      if (!take(')')) {
        throw new NumberFormatException("a bracket is never closed");
      }
      return value;
    }
    int start = at;
    while (at < text.length() && Character.isDigit(text.charAt(at))) {
      at++;
    }
    return Long.parseLong(text.substring(start, at));
  }

  private boolean take(char sign) {
    boolean there = at < text.length() && text.charAt(at) == sign;
    at += there ? 1 : 0;
    return there;
  }
}
