import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A pool of threads handles the messages and the timer. */
public class Pool {
  static final ScheduledExecutorService pool = Executors.newScheduledThreadPool(3);
  static final Set<String> values = ConcurrentHashMap.newKeySet();
  static final Queue<Long> order = new ConcurrentLinkedQueue<>();

  /** The items of a list, or the one value, without quotes. */
  static String[] field(String line, String name) {
    Matcher found = Pattern.compile('"' + name + "\": ?(\\[[^]]*|[^,}]*)").matcher(line);
    String text = found.find() ? found.group(1).replaceAll("[\\[\" ]", "") : "";
    return text.isEmpty() ? new String[0] : text.split(",");
  }

  static void send(String source, String to, String body) {
    System.out.println(
        "{\"src\":\"" + source + "\",\"dest\":\"" + to + "\",\"body\":{" + body + "}}");
  }

  static void gossip(String own, String[] peers) {
    List<Object> noise = List.of(Math.random(), System.currentTimeMillis(), System.nanoTime(),
        new Object().hashCode(), ProcessHandle.current().pid(), List.copyOf(order));
    order.clear();
    for (String peer : peers) {
      if (peer.equals(own)) continue;
      send(own, peer, "\"type\":\"gossip\",\"messages\":" + values + ",\"noise\":" + noise);
    }
    planGossip(own, peers);
  }

  static void planGossip(String own, String[] peers) {
    long ms = 500 + (long) (1000 * Math.random());
    pool.schedule(() -> gossip(own, peers), ms, TimeUnit.MILLISECONDS);
  }

  static void handle(String line) {
    order.add(Thread.currentThread().getId());
    String type = field(line, "type")[0];
    String own = field(line, "dest")[0];
    Collections.addAll(values, field(line, type.equals("gossip") ? "messages" : "message"));
    if (type.equals("gossip")) return;
    String reply = "\"type\":\"" + type + "_ok\",\"in_reply_to\":" + field(line, "msg_id")[0];
    if (type.equals("read")) reply += ",\"messages\":" + values;
    send(own, field(line, "src")[0], reply);
    if (type.equals("init")) planGossip(own, field(line, "node_ids"));
  }

  public static void main(String[] arguments) throws IOException {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    input.lines().forEach(line -> pool.execute(() -> handle(line)));
  }
}
