package dev.furrow.functions;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Measures of one text. A word is what stands between white space, exactly as it is written. */
final class Document {
  private final String text;
  private @Nullable List<String> words;
  private @Nullable Map<String, Integer> frequencies;

  Document(String text) {
    this.text = text;
  }

  List<String> words() {
    if (words == null) {
      words = new ArrayList<>();
      int start = 0;
      for (int at = 0; at <= text.length(); at++) {
        if (at == text.length() || isSpace(text.charAt(at))) {
          if (at > start) {
            words.add(text.substring(start, at));
          }
          start = at + 1;
        }
      }
    }
    return words;
  }

  /** In the order of first appearance. */
  Map<String, Integer> frequencies() {
    if (frequencies == null) {
      frequencies = new LinkedHashMap<>();
      for (String word : words()) {
        frequencies.merge(word, 1, Integer::sum);
      }
    }
    return frequencies;
  }

  long letterCount() {
    return text.codePoints().filter(Character::isLetter).count();
  }

  long characterCount() {
    return length(text);
  }

  long lineCount() {
    return text.lines().count();
  }

  @Nullable Double averageWordLength() {
    OptionalDouble average = words().stream().mapToInt(Document::length).average();
    return average.isPresent() ? average.getAsDouble() : null;
  }

  @Nullable String mostCommonWord() {
    return firstBest(frequencies().keySet(), word -> frequencies().getOrDefault(word, 0));
  }

  @Nullable String longestWord() {
    return firstBest(words(), Document::length);
  }

  private static @Nullable String firstBest(Collection<String> words, ToIntFunction<String> score) {
    String best = null;
    int bestScore = 0;
    for (String word : words) {
      int wordScore = score.applyAsInt(word);
      if (wordScore > bestScore) {
        best = word;
        bestScore = wordScore;
      }
    }
    return best;
  }

  private static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  private static boolean isSpace(char character) {
    return Character.isWhitespace(character) || Character.isSpaceChar(character);
  }
}
