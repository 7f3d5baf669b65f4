/* The floor for an echo: epoll, read and write. It prints its port, and then its CPU time in ns for each line of input. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

static void watch(int poller, int fd) {
  struct epoll_event event = {.events = EPOLLIN, .data.fd = fd};
  epoll_ctl(poller, EPOLL_CTL_ADD, fd, &event);
}

int main(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  socklen_t size = sizeof address;
  int listener = socket(AF_INET, SOCK_STREAM, 0), poller = epoll_create1(0), on = 1;
  if (bind(listener, (struct sockaddr *)&address, size) || listen(listener, 16)) return 1;
  getsockname(listener, (struct sockaddr *)&address, &size);
  setvbuf(stdout, NULL, _IOLBF, 0);
  printf("%d\n", ntohs(address.sin_port));
  watch(poller, listener);
  watch(poller, STDIN_FILENO);

  static char bytes[65536];
  struct epoll_event event;
  while (epoll_wait(poller, &event, 1, -1) == 1) {
    int fd = event.data.fd;
    if (fd == listener) {
      int peer = accept(listener, NULL, NULL);
      setsockopt(peer, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
      watch(poller, peer);
      continue;
    }
    ssize_t length = read(fd, bytes, sizeof bytes);
    if (fd == STDIN_FILENO) {
      if (length <= 0) return 0;
      struct timespec used;
      clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
      printf("%lld\n", used.tv_sec * 1000000000LL + used.tv_nsec);
    } else if (length <= 0 || write(fd, bytes, length) != length) {
      close(fd);
    }
  }
  return 1;
}
