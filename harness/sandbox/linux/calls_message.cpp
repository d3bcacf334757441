// The send and recv families.
#include <algorithm>
#include <cerrno>

#include <sys/socket.h>
#include <sys/syscall.h>

#include "harness/sandbox/linux/interfaces.hpp"

namespace hearsay::sandbox {
namespace {

// One message of a call, wherever the call keeps its parts.
struct Transfer {
  std::vector<Span> spans;
  Word address = 0;
  Word address_size = 0;  // to send: the size; to receive: where the size is
  Word header = 0;        // its msghdr, if it has one
};

Transfer transfer_at(const Thread& thread, Word header, bool sends) {
  const auto given = thread.read<msghdr>(header);
  return {thread.read_spans(std::bit_cast<Word>(given.msg_iov), given.msg_iovlen),
          std::bit_cast<Word>(given.msg_name),
          sends ? given.msg_namelen : header + offsetof(msghdr, msg_namelen), header};
}

long send_one(Machine& machine, const Thread& thread, const OpenFile& file,
              const Transfer& transfer) {
  Socket& socket = *file.socket;
  std::string data = thread.gather(transfer.spans);
  const long size = std::ssize(data);
  machine.note_shared();
  if (socket.kind == Socket::Kind::netlink) {
    answer_netlink(socket, data, machine.network.own_address());
    return size;
  }
  if (socket.error != 0) throw CallFails(socket.take_error(file.copy));
  if (transfer.address == 0 && !socket.remote) throw CallFails(EDESTADDRREQ);
  const Endpoint to = transfer.address != 0
                          ? read_endpoint(thread, transfer.address, transfer.address_size)
                          : *socket.remote;
  machine.network.send_datagram(socket, to, std::move(data), machine.now);
  return size;
}

Reply receive_one(Machine& machine, Thread& thread, OpenFile& file, const Transfer& transfer,
                  int flags) {
  Socket& socket = *file.socket;
  machine.note_shared();
  if ((flags & MSG_ERRQUEUE) != 0) return -EAGAIN;
  if (socket.error != 0) return -socket.take_error(file.copy);
  if (socket.datagrams.empty()) return wait_for_file(machine, thread, file, POLLIN, flags);
  const Packet& packet = socket.datagrams.front();
  const std::size_t size = packet.data.size();
  const std::size_t taken = thread.scatter(transfer.spans, packet.data);
  write_address(thread, socket, packet.from, transfer.address, transfer.address_size);
  if (transfer.header != 0) {
    thread.write(transfer.header + offsetof(msghdr, msg_controllen), std::size_t{0});
    thread.write(transfer.header + offsetof(msghdr, msg_flags), taken < size ? int{MSG_TRUNC} : 0);
  }
  if ((flags & MSG_PEEK) == 0) {
    socket.datagrams.pop_front();
    Socket::take_token(file.copy);
  }
  return static_cast<long>((flags & MSG_TRUNC) != 0 ? size : taken);
}

Reply transfer_call(Machine& machine, Thread& thread) {
  OpenFile file(machine, thread, thread.int_arg(0));
  if (!S_ISSOCK(file.status.st_mode)) return -ENOTSOCK;
  const bool sends = thread.call() == SYS_sendto || thread.call() == SYS_sendmsg;
  const bool has_header = thread.call() == SYS_sendmsg || thread.call() == SYS_recvmsg;
  const int flags = thread.int_arg(has_header ? 2 : 3);
  const Transfer transfer =
      has_header ? transfer_at(thread, thread.arg(1), sends)
                 : Transfer{{{thread.arg(1), thread.arg(2)}}, thread.arg(4), thread.arg(5)};
  if (file.socket != nullptr && file.socket->kind != Socket::Kind::tcp) {
    return sends ? Reply(send_one(machine, thread, file, transfer))
                 : receive_one(machine, thread, file, transfer, flags);
  }
  if (!sends) return read_stream(machine, thread, file, size_of(transfer.spans), flags);
  if (file.socket == nullptr && transfer.address != 0) return -ENOENT;  // it would leave the run
  return write_stream(machine, thread, file, transfer.spans, flags);
}

// sendmmsg and recvmmsg. The second returns what is there, as with MSG_WAITFORONE.
Reply batch_call(Machine& machine, Thread& thread) {
  OpenFile file(machine, thread, thread.int_arg(0));
  if (file.socket == nullptr || file.socket->kind == Socket::Kind::tcp)
    refuse_call(thread, "on a stream");
  const bool sends = thread.call() == SYS_sendmmsg;
  int done = 0;
  for (; done < thread.int_arg(2) && (sends || done == 0 || !file.socket->datagrams.empty());
       ++done) {
    const Word header = thread.arg(1) + done * sizeof(mmsghdr);
    const Transfer transfer = transfer_at(thread, header, sends);
    try {
      const Reply reply = sends ? Reply(send_one(machine, thread, file, transfer))
                                : receive_one(machine, thread, file, transfer, thread.int_arg(3));
      if (reply.kind != Reply::Kind::result || reply.result < 0) return reply;
      thread.write(header + offsetof(mmsghdr, msg_len), static_cast<unsigned>(reply.result));
    } catch (const CallFails&) {
      if (done == 0) throw;
      break;
    }
  }
  return done;
}

}  // namespace

Reply read_datagram(Machine& machine, Thread& thread, OpenFile& file,
                    const std::vector<Span>& spans) {
  return receive_one(machine, thread, file, {spans}, 0);
}

Reply write_datagram(Machine& machine, const Thread& thread, const OpenFile& file,
                     const std::vector<Span>& spans) {
  return send_one(machine, thread, file, {spans});
}

void add_message_calls(CallTable& table) {
  for (const int call : {SYS_sendto, SYS_sendmsg, SYS_recvfrom, SYS_recvmsg})
    table[call] = transfer_call;
  table[SYS_sendmmsg] = table[SYS_recvmmsg] = batch_call;
}

}  // namespace hearsay::sandbox
