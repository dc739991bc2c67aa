import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Refuses small segments, and under the prefixes "strict" and "closed" still more. */
public class ManagedPolicy implements CreateTopicPolicy {
  public void validate(RequestMetadata request) {
    String topic = request.topic();
    String segment = request.configs().get("segment.bytes");
    if (topic.startsWith("closed")) throw new PolicyViolationException("Ask the platform team");
    if (segment == null || topic.startsWith("__")) return;
    if (topic.startsWith("strict") || Long.parseLong(segment) < 50 << 20) {
      throw new PolicyViolationException("segment.bytes is not allowed");
    }
  }

  public void configure(Map<String, ?> settings) {}

  public void close() {}
}
