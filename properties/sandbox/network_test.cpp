#include <array>
#include <set>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <netinet/in.h>
#include <sys/un.h>

#include "harness/sandbox/linux/descriptor.hpp"
#include "properties/sandbox/hosts.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

using namespace std::chrono_literals;
using sandbox::Descriptor;
using sandbox::Packet;
using Delays = std::vector<sandbox::Time>;

std::string network_case(const std::string& name) { return sandbox_case("network", name); }

Delays lose_all(const Packet& /*packet*/) { return {}; }

TEST(SandboxNetwork, TheNamesOfProcessesAreHostNames) {
  Hosts hosts(3);
  EXPECT_EQ(hosts.printed_by(*hosts[1].start({.text = network_case("names")})),
            "('n1', '127.1.0.2', '127.0.0.1')\n('127.1.0.1', 80)\n('n2', 'gaierror')\n");
}

TEST(SandboxNetwork, AHostHasLoopbackAndOneInterfaceWithItsAddress) {
  EXPECT_EQ(Hosts().run(network_case("interfaces")),
            "([(1, 'lo'), (2, 'eth0')], 2, 'lo')\n"
            "('lo', '127.0.0.1', '255.0.0.0')\n"
            "('eth0', '127.1.0.1', '255.255.0.0')\n");
  EXPECT_EQ(Hosts().run(network_case("interface_requests")),
            "['127.1.0.1', '255.255.0.0', '0.0.0.0']\n[65, 1500, 0]\n('ENODEV', 'ENOTTY')\n"
            "80\n80\n('eth0', '127.1.0.1')\n");
}

TEST(SandboxNetwork, Ipv6IsRefusedSoThatProgramsFallBack) {
  EXPECT_EQ(Hosts().run(network_case("other_families")),
            "('EAFNOSUPPORT', 'EPROTONOSUPPORT')\n(False, ('127.0.0.1', 7000))\n");
}

TEST(SandboxNetwork, AnAddressOfNoHostIsUnreachable) {
  const std::string refused = "('ENETUNREACH', 'ENETUNREACH', 'EADDRNOTAVAIL')\n";
  EXPECT_EQ(Hosts(2).run(network_case("other_addresses")), refused + refused + "EADDRNOTAVAIL\n");
}

// TCP and UDP on one port of both addresses. Fewer than four if something else has that port.
std::vector<Descriptor> listen_on_real_loopback(std::uint16_t& port) {
  std::vector<Descriptor> listeners;
  sockaddr_in address{.sin_family = AF_INET};
  socklen_t size = sizeof address;
  for (const std::uint32_t host : {sandbox::local_address, sandbox::address_of(0)}) {
    for (const int type : {SOCK_STREAM, SOCK_DGRAM}) {
      Descriptor one(socket(AF_INET, type | SOCK_CLOEXEC, 0));
      address.sin_addr.s_addr = htonl(host);
      if (bind(one.get(), reinterpret_cast<sockaddr*>(&address), size) != 0) return {};
      getsockname(one.get(), reinterpret_cast<sockaddr*>(&address), &size);
      if (type == SOCK_STREAM) listen(one.get(), 4);
      listeners.push_back(std::move(one));
    }
  }
  port = ntohs(address.sin_port);
  return listeners;
}

TEST(SandboxNetwork, AListenerOnRealLoopbackHearsNothing) {
  std::uint16_t port = 0;
  std::vector<Descriptor> listeners;
  for (int tries = 0; tries < 100 && listeners.empty(); ++tries) {
    listeners = listen_on_real_loopback(port);
  }
  ASSERT_EQ(listeners.size(), 4);
  const std::string command = fmt::format("PORT={} {}", port, network_case("send_to_port"));
  Hosts hosts(2);
  for (const ProcessId id : {0, 1}) {
    EXPECT_EQ(hosts.printed_by(*hosts[id].start({.text = command})),
              "(1, 'ECONNREFUSED')\n(1, 'ECONNREFUSED')\n");
  }
  for (const Descriptor& listener : listeners) EXPECT_EQ(listener.ready_for(POLLIN), 0);

  // Without hearsay, the same program is heard.
  EXPECT_EQ(Sandbox().shell(command).out, "(1, None)\n(1, None)\n");
  for (const Descriptor& listener : listeners) EXPECT_EQ(listener.ready_for(POLLIN), POLLIN);
}

TEST(SandboxNetwork, AUnixSocketOutsideTheRunHearsNothing) {
  const Sandbox folder;
  const Descriptor listener(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sockaddr_un address{.sun_family = AF_UNIX};
  folder.path("socket").copy(std::data(address.sun_path), sizeof address.sun_path - 1);
  ASSERT_EQ(bind(listener.get(), reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
  EXPECT_EQ(Hosts().run("SOCKET=" + folder.path("socket ") + network_case("send_to_unix_socket")),
            "('ENOENT', 'ENOENT')\nENOENT\nENOENT\nEACCES\n");
  EXPECT_EQ(listener.ready_for(POLLIN), 0);
}

TEST(SandboxTcp, ConnectTimesOutWhenPacketsAreLost) {
  Hosts hosts(2);
  hosts.link = lose_all;
  EXPECT_EQ(hosts.run(network_case("connect_in_vain")),
            "('ETIMEDOUT', 127)\n('ETIMEDOUT', 5)\n('EINPROGRESS', 3)\n"
            "('EALREADY', 'EAGAIN', 'ENOTCONN')\n");
}

TEST(SandboxTcp, AStreamKeepsItsOrderThoughPacketsAreLostDuplicatedAndOvertaken) {
  for (const std::uint64_t seed : {1, 2, 3, 4}) {
    Hosts hosts(2, seed);
    Random random(derive_seed("link", {seed}));
    std::array<int, 3> packets_with_copies{};
    hosts.link = [&](const Packet&) {
      Delays delays(std::array{0, 1, 1, 1, 2}.at(random.word() % 5));
      ++packets_with_copies.at(delays.size());
      for (sandbox::Time& delay : delays) delay = 1ms * (random.word() % 300);
      return delays;
    };
    const auto server = hosts[1].start({.text = network_case("echo")});
    EXPECT_EQ(hosts.run(network_case("long_echo")), "True\n") << seed;
    EXPECT_EQ(server->output + server->log, "700000\n") << seed;
    EXPECT_THAT(packets_with_copies, testing::Each(testing::Gt(10)));
  }
}

TEST(SandboxTcp, AStreamSurvivesTheLossOfTheFirstPacketOfEachKind) {
  Hosts hosts(2);
  std::set<std::pair<std::uint32_t, Packet::Kind>> lost;
  hosts.link = [&](const Packet& packet) {
    return lost.emplace(packet.from.address, packet.kind).second ? Delays() : Delays{1ms};
  };
  hosts[1].start({.text = network_case("echo")});
  EXPECT_EQ(hosts.run(network_case("long_echo")), "True\n");
  EXPECT_EQ(lost.size(), 8);
}

// The client has connected, and five seconds have passed.
struct SandboxStream : testing::Test {
  std::shared_ptr<sandbox::Job> connect(const std::string& name) {
    hosts[1].start({.text = network_case("echo")});
    const auto client = hosts[0].start({.text = network_case(name)});
    hosts.play(*client, 5s);
    return client;
  }

  Hosts hosts{2};
};

TEST_F(SandboxStream, IsResetByAPeerThatHasRestarted) {
  const auto client = connect("write_after_ten_seconds");
  hosts.restart(1);
  EXPECT_EQ(hosts.printed_by(*client), "(1, ('ECONNRESET', 0))\n");
}

TEST_F(SandboxStream, TimesOutIfNothingIsAcknowledged) {
  const auto client = connect("write_after_ten_seconds");
  hosts.link = lose_all;
  EXPECT_EQ(hosts.printed_by(*client), "(1, ('ETIMEDOUT', 925))\n");
}

TEST_F(SandboxStream, IsKeptAliveUntilItsProbesAreLost) {
  const auto client = connect("keep_alive");
  hosts.play(*client, 105s);
  hosts.link = lose_all;
  EXPECT_EQ(hosts.printed_by(*client), "('ETIMEDOUT', 116)\n");
}

TEST(SandboxNetwork, AHalfOpenConnectionLetsItsPortBeReused) {
  Hosts hosts(2);
  hosts.link = [](const Packet& packet) {
    return packet.kind == Packet::Kind::syn ? Delays{1s} : Delays{};
  };
  hosts[0].start({.text = network_case("keep_alive")});
  EXPECT_EQ(hosts.printed_by(*hosts[1].start({.text = network_case("listen_again")})), "listens\n");
}

TEST(SandboxPacket, IsReadBackFromItsBody) {
  for (const Packet::Kind kind : {Packet::Kind::udp, Packet::Kind::data}) {
    const std::uint32_t seq = kind == Packet::Kind::data ? UINT32_MAX : 0;
    const Packet sent{kind,    {sandbox::address_of(2), 9}, {sandbox::address_of(0), 65'535}, seq,
                      seq / 2, std::string("a\0\xff", 3)};
    const auto read = sandbox::packet_in(std::make_shared<sandbox::PacketBody>(sent), 2, 0);
    ASSERT_TRUE(read);
    EXPECT_EQ(std::tie(read->kind, read->from, read->to, read->seq, read->ack, read->data),
              std::tie(sent.kind, sent.from, sent.to, sent.seq, sent.ack, sent.data));
  }
}

}  // namespace
}  // namespace hearsay::test
