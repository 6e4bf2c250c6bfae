package dev.furrow.runner.host;

import static dev.furrow.data.JsonWriter.object;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.PortableReader;
import dev.furrow.runner.protocol.Channel;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The runner's end of the channel. */
record Bridge(Channel channel) {
  Channel.Message receive() {
    try {
      return channel.receive();
    } catch (IOException e) {
      throw engineHasGone();
    }
  }

  void send(String op, Map<String, Object> members, List<ByteBuffer> attachments) {
    Map<String, Object> header = object("op", op);
    header.putAll(members);
    try {
      channel.send(header, attachments);
    } catch (IOException e) {
      throw engineHasGone();
    }
  }

  /** Waits for the engine's answer, and throws if that is a refusal. */
  synchronized Channel.Message ask(
      String op, Map<String, Object> members, List<ByteBuffer> attachments) {
    send(op, members, attachments);
    Channel.Message answer = receive();
    FailureRelay.check(answer.header());
    return answer;
  }

  /** The batch that the engine answers with, or null at the end. */
  @Nullable Batch fetch(String op, Map<String, Object> members, List<SqlType> types) {
    List<ByteBuffer> parts = ask(op, members, List.of()).attachments();
    if (parts.isEmpty()) {
      return null;
    }
    var batch = new Batch(types);
    new PortableReader(types).read(parts.get(0), batch);
    return batch;
  }

  private static AssertionError engineHasGone() {
    Runtime.getRuntime().halt(0);
    return new AssertionError("halt returned");
  }
}
