#include "harness/sandbox/linux/interfaces.hpp"

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstring>

#include <linux/netlink.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <netinet/in.h>
#include <sys/ioctl.h>

namespace hearsay::sandbox {
namespace {

struct Interface {
  int index;
  std::string name;
  unsigned flags;
  std::uint32_t address;
  std::uint8_t prefix_bits;
  int mtu;
};

std::array<Interface, 2> interfaces_of(std::uint32_t own_address) {
  return {Interface{1, "lo", IFF_UP | IFF_RUNNING | IFF_LOOPBACK, local_address, 8, 65'536},
          Interface{2, "eth0", IFF_UP | IFF_RUNNING, own_address, 16, 1500}};
}

template <class Plain>
std::string bytes_of(const Plain& value) {
  const auto bytes = std::bit_cast<std::array<char, sizeof value>>(value);
  return {bytes.begin(), bytes.end()};
}

std::string attribute(std::uint16_t type, const std::string& value) {
  std::string whole =
      bytes_of(rtattr{static_cast<std::uint16_t>(RTA_LENGTH(value.size())), type}) + value;
  whole.resize(RTA_ALIGN(whole.size()));
  return whole;
}

std::string describe_link(const Interface& one) {
  const std::uint16_t type = one.index == 1 ? ARPHRD_LOOPBACK : ARPHRD_ETHER;
  const std::string hardware =
      one.index == 1 ? std::string(6, '\0') : "\x02\x01" + bytes_of(htonl(one.address));
  return bytes_of(ifinfomsg{.ifi_type = type, .ifi_index = one.index, .ifi_flags = one.flags}) +
         attribute(IFLA_IFNAME, one.name + '\0') + attribute(IFLA_MTU, bytes_of(one.mtu)) +
         attribute(IFLA_ADDRESS, hardware);
}

std::string describe_address(const Interface& one) {
  const std::string address = bytes_of(htonl(one.address));
  return bytes_of(ifaddrmsg{AF_INET, one.prefix_bits, IFA_F_PERMANENT, 0,
                            static_cast<unsigned>(one.index)}) +
         attribute(IFA_ADDRESS, address) + attribute(IFA_LOCAL, address) +
         attribute(IFA_LABEL, one.name + '\0');
}

// An ifreq, with its second half as plain bytes.
struct InterfaceRequest {
  std::array<char, IFNAMSIZ> name{};
  std::array<char, sizeof(ifreq) - IFNAMSIZ> value{};
};

InterfaceRequest answer_about(const Interface& one, const std::string& value) {
  InterfaceRequest answer;
  std::ranges::copy(one.name, answer.name.begin());
  std::ranges::copy(value, answer.value.begin());
  return answer;
}

std::string as_socket_address(std::uint32_t address) {
  return bytes_of(sockaddr_in{.sin_family = AF_INET, .sin_addr = {htonl(address)}});
}

std::string property_of(const Interface& one, unsigned request) {
  switch (request) {
    case SIOCGIFFLAGS:
      return bytes_of(one.flags);
    case SIOCGIFADDR:
      return as_socket_address(one.address);
    case SIOCGIFNETMASK:
      return as_socket_address(~0U << (32U - one.prefix_bits));
    case SIOCGIFBRDADDR:
      return as_socket_address(any_address);
    case SIOCGIFMTU:
      return bytes_of(one.mtu);
    case SIOCGIFNAME:
    case SIOCGIFINDEX:
      return bytes_of(one.index);
    case SIOCGIFHWADDR:
      return "";
    default:
      throw CallFails(ENOTTY);
  }
}

}  // namespace

void answer_netlink(Socket& socket, std::string_view request, std::uint32_t own_address) {
  nlmsghdr asked{};
  if (request.size() <= sizeof asked) throw CallFails(EINVAL);
  std::memcpy(&asked, request.data(), sizeof asked);
  const auto message = [&](std::uint16_t type, const std::string& body) {
    const auto size = static_cast<std::uint32_t>(NLMSG_LENGTH(body.size()));
    return bytes_of(nlmsghdr{size, type, NLM_F_MULTI, asked.nlmsg_seq, socket.local.port}) + body;
  };
  std::string answer;
  for (const Interface& one : interfaces_of(own_address)) {
    if (asked.nlmsg_type == RTM_GETLINK) answer += message(RTM_NEWLINK, describe_link(one));
    if (asked.nlmsg_type == RTM_GETADDR && request[sizeof asked] != AF_INET6) {
      answer += message(RTM_NEWADDR, describe_address(one));
    }
  }
  Network::queue_datagram(socket, {.data = answer + message(NLMSG_DONE, bytes_of(0))});
}

Reply describe_interface(const Thread& thread, std::uint32_t own_address) {
  const auto request = static_cast<unsigned>(thread.arg(1));
  const Word at = thread.arg(2);
  if (request == SIOCGIFCONF) {
    const auto buffer = thread.read<Word>(at + offsetof(ifconf, ifc_ifcu));
    std::string list;
    for (const Interface& one : interfaces_of(own_address)) {
      list += bytes_of(answer_about(one, as_socket_address(one.address)));
    }
    const Word room = thread.read<unsigned>(at) / sizeof(ifreq) * sizeof(ifreq);
    thread.write(
        at, static_cast<int>(buffer != 0 ? thread.scatter({{buffer, room}}, list) : list.size()));
    return 0;
  }
  for (const Interface& one : interfaces_of(own_address)) {
    const bool is_meant = request == SIOCGIFNAME ? thread.read<int>(at + IFNAMSIZ) == one.index
                                                 : thread.read_text(at) == one.name;
    if (!is_meant) continue;
    thread.write(at, answer_about(one, property_of(one, request)));
    return 0;
  }
  return -ENODEV;
}

}  // namespace hearsay::sandbox
