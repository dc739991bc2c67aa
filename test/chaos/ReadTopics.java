import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** ReadTopics BROKERS TOPIC... prints each committed record's topic, key and value, with tabs between. */
public class ReadTopics {
  public static void main(String[] args) {
    var out = new PrintStream(System.out, false, StandardCharsets.UTF_8);
    try (var committed = consumer(args[0], "read_committed");
        var all = consumer(args[0], "read_uncommitted")) {
      var places =
          List.of(args).subList(1, args.length).stream()
              .flatMap(topic -> all.partitionsFor(topic).stream())
              .map(info -> new TopicPartition(info.topic(), info.partition()))
              .toList();
      // The very ends, so that a transaction that was left open hangs this too.
      var ends = all.endOffsets(places);
      committed.assign(places);
      committed.seekToBeginning(places);
      while (places.stream().anyMatch(place -> committed.position(place) < ends.get(place))) {
        for (var record : committed.poll(Duration.ofMillis(200))) {
          out.println(record.topic() + "\t" + record.key() + "\t" + record.value());
        }
      }
    }
    out.flush();
  }

  static KafkaConsumer<String, String> consumer(String brokers, String isolation) {
    Map<String, Object> settings = Map.of("bootstrap.servers", brokers, "isolation.level", isolation);
    return new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer());
  }
}
