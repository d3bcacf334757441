#pragma once

#include "harness/sandbox/linux/calls.hpp"

// A host's two network interfaces: lo with 127.0.0.1, and eth0 with its own address.
namespace hearsay::sandbox {

// Queues the answer to a netlink request for the links or their addresses.
void answer_netlink(Socket& socket, std::string_view request, std::uint32_t own_address);

// Answers an ioctl such as SIOCGIFCONF.
Reply describe_interface(const Thread& thread, std::uint32_t own_address);

}  // namespace hearsay::sandbox
