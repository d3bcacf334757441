// The send and recv families.
#include <algorithm>
#include <bit>
#include <cerrno>

#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/syscall.h>

#include "harness/sandbox/linux/interfaces.hpp"
#include "harness/sandbox/linux/vdso.hpp"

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
  if (socket.is_shut_for_writing) throw CallFails(EPIPE);
  const Endpoint to = transfer.address != 0
                          ? read_endpoint(thread, transfer.address, transfer.address_size)
                          : *socket.remote;
  machine.network.send_datagram(socket, to, std::move(data), machine.now);
  return size;
}

// The only control message is IP_PKTINFO. Returns MSG_CTRUNC if there is no room for it.
int write_control(const Thread& thread, const Socket& socket, const Packet& packet, Word header) {
  constexpr std::size_t size = CMSG_SPACE(sizeof(in_pktinfo));
  const auto given = thread.read<msghdr>(header);
  const bool is_wanted = socket.option(IPPROTO_IP, IP_PKTINFO) != 0;
  const bool is_given = is_wanted && given.msg_control != nullptr && given.msg_controllen >= size;
  thread.write(header + offsetof(msghdr, msg_controllen), is_given ? size : 0);
  if (!is_given) return is_wanted ? MSG_CTRUNC : 0;
  const Word control = std::bit_cast<Word>(given.msg_control);
  const in_addr address{htonl(packet.to.address)};
  thread.write(control, cmsghdr{CMSG_LEN(sizeof(in_pktinfo)), IPPROTO_IP, IP_PKTINFO});
  thread.write(control + sizeof(cmsghdr),
               in_pktinfo{packet.to.address == local_address ? 1 : 2, address, address});
  return 0;
}

Reply receive_one(Machine& machine, Thread& thread, OpenFile& file, const Transfer& transfer,
                  int flags) {
  Socket& socket = *file.socket;
  machine.note_shared();
  if ((flags & MSG_ERRQUEUE) != 0) return -EAGAIN;
  if (socket.error != 0) return -socket.take_error(file.copy);
  if (socket.datagrams.empty()) {
    if (socket.is_shut_for_reading && file.is_blocking() && (flags & MSG_DONTWAIT) == 0) return 0;
    return wait_for_file(machine, thread, file, POLLIN, flags);
  }
  const Packet& packet = socket.datagrams.front();
  const std::size_t size = packet.data.size();
  const std::size_t taken = thread.scatter(transfer.spans, packet.data);
  write_address(thread, socket, packet.from, transfer.address, transfer.address_size);
  if (transfer.header != 0) {
    thread.write(
        transfer.header + offsetof(msghdr, msg_flags),
        write_control(thread, socket, packet, transfer.header) | (taken < size ? MSG_TRUNC : 0));
  }
  if ((flags & MSG_PEEK) == 0) {
    socket.datagrams.pop_front();
    Socket::take_token(file.copy);
  }
  return static_cast<long>((flags & MSG_TRUNC) != 0 ? size : taken);
}

std::vector<Span> without_first(std::vector<Span> spans, Word bytes) {
  for (Span& span : spans) {
    const Word skipped = std::min(bytes, span.size);
    span = {span.address + skipped, span.size - skipped};
    bytes -= skipped;
  }
  return spans;
}

// MSG_WAITALL on TCP. All that is asked for may not fit into the pair, so hearsay moves the pieces.
Reply receive_all(Machine& machine, Thread& thread, OpenFile& file, const Transfer& transfer) {
  std::size_t& done = thread.current.written;
  const Word size = size_of(transfer.spans);
  std::string piece(std::min<Word>(size - done, Socket::buffer_bytes), '\0');
  const ssize_t got = recv(file.copy.get(), piece.data(), piece.size(), MSG_DONTWAIT);
  const bool has_ended = got == 0 || (got < 0 && errno != EAGAIN);
  piece.resize(std::max<ssize_t>(got, 0));
  done += thread.scatter(without_first(transfer.spans, done), piece);
  if (done == 0) return read_stream(machine, thread, file, size, 0);
  machine.note_shared();
  if (done < size && !has_ended && !thread.current.has_signal && !machine.has_timed_out(thread)) {
    return wait_for_file(machine, thread, file, POLLIN);
  }
  if (transfer.address != 0) thread.write(transfer.address_size, socklen_t{0});
  if (transfer.header != 0) {
    thread.write(transfer.header + offsetof(msghdr, msg_controllen), std::size_t{0});
    thread.write(transfer.header + offsetof(msghdr, msg_flags), 0);
  }
  return static_cast<long>(done);
}

// TCP ignores an address to send to, where the pair that stands in for it would fail.
void drop_address(Thread& thread, const Transfer& transfer) {
  Machine::after_call(thread, std::identity());
  if (transfer.header != 0) {
    auto header = thread.read<msghdr>(transfer.header);
    header.msg_name = nullptr;
    thread.write(scratch_area, header);
    thread.set_arg(1, scratch_area);
  } else {
    thread.set_arg(4, 0);
  }
  thread.store_registers();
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
  if (!sends && file.socket != nullptr && (flags & ~MSG_NOSIGNAL) == MSG_WAITALL &&
      file.is_blocking()) {
    return receive_all(machine, thread, file, transfer);
  }
  if (!sends) return read_stream(machine, thread, file, size_of(transfer.spans), flags);
  if (file.socket == nullptr && transfer.address != 0) return -ENOENT;  // it would leave the run
  const Reply reply = write_stream(machine, thread, file, transfer.spans, flags);
  if (reply.kind == Reply::Kind::to_kernel && transfer.address != 0) drop_address(thread, transfer);
  return reply;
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
