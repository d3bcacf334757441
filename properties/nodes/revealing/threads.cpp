// A thread for each message.
#include <chrono>
#include <iostream>
#include <mutex>
#include <random>
#include <set>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

#include <unistd.h>

namespace {

std::mutex mutex;
std::set<std::string> values;
std::string order;

// The items of a list, or the one value, without quotes.
std::vector<std::string> field(const std::string& line, const std::string& name) {
  const std::size_t key = line.find('"' + name + "\":");
  if (key == std::string::npos) return {};
  std::string text = line.substr(key + name.size() + 3);
  text.resize(text.find_first_of(text.starts_with('[') ? "]" : ",}"));
  for (char& one : text) one = one == '[' || one == '"' || one == ',' ? ' ' : one;
  std::istringstream words(text);
  std::vector<std::string> items;
  for (std::string item; words >> item;) items.push_back(item);
  return items;
}

std::string known() {
  std::string list;
  for (const std::string& value : values) list += (list.empty() ? "" : ",") + value;
  return R"(,"messages":[)" + list + "]";
}

void send(const std::string& source, const std::string& to, const std::string& body) {
  std::cout << R"({"src":")" << source << R"(","dest":")" << to << R"(","body":{)" << body << "}}\n"
            << std::flush;
}

[[noreturn]] void gossip(const std::string& own, const std::vector<std::string>& peers) {
  for (std::random_device device;;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(500 + device() % 1000));
    const std::scoped_lock lock(mutex);
    std::ostringstream noise;
    noise << R"("type":"gossip","noise":")" << device() << ' ' << getpid() << ' ' << &noise << ' '
          << static_cast<const void*>(order.data()) << ' '
          << std::chrono::system_clock::now().time_since_epoch().count() << order << '"';
    for (const std::string& peer : peers) {
      if (peer != own) send(own, peer, noise.str() + known());
    }
    order.clear();
  }
}

void handle(const std::string& line) {
  const std::string type = field(line, "type").at(0);
  const std::string own = field(line, "dest").at(0);
  {
    const std::scoped_lock lock(mutex);
    order += ' ' + std::to_string(gettid());
    for (const std::string& value : field(line, type == "gossip" ? "messages" : "message")) {
      values.insert(value);
    }
    if (type == "gossip") return;
    send(own, field(line, "src").at(0),
         R"("type":")" + type + R"(_ok","in_reply_to":)" + field(line, "msg_id").at(0) +
             (type == "read" ? known() : ""));
  }
  if (type == "init") gossip(own, field(line, "node_ids"));
}

}  // namespace

int main() {
  std::cin.tie(nullptr);
  for (std::string line; std::getline(std::cin, line);) std::thread(handle, line).detach();
}
