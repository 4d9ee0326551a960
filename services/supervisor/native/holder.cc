// Holds the service's sockets where systemd doesn't, and starts a daemon whenever a client comes and none
// runs. It decides nothing: installing/holder.ts makes the sockets, and writes the daemon's command.
//
//   holder DISPLAY COMMAND_FILE FILE...
//
// The sockets are descriptors 3 and 4. It ends at SIGTERM, or with DISPLAY unless that is empty, and then
// removes the files.
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xcb/xcb.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

namespace {

constexpr int kSockets[] = {3, 4};  // sd_listen_fds(3)
constexpr int kLockFd = 5;

// Removed at the end, unless another file has taken its name.
class OwnFile {
 public:
  explicit OwnFile(const char* path) : path_(path), inode_(inode()) {}
  OwnFile(const OwnFile&) = delete;
  ~OwnFile() {
    if (inode() == inode_) unlink(path_);
  }

 private:
  ino_t inode() const {
    struct stat status {};
    lstat(path_, &status);
    return status.st_ino;
  }

  const char* path_;
  ino_t inode_;
};

// The file has a NUL after each word. It is read each time, since the user may have installed other options.
[[noreturn]] void becomeDaemon(const char* commandFile) {
  std::vector<std::string> words;
  std::ifstream file(commandFile);
  for (std::string word; std::getline(file, word, '\0');) words.push_back(word);
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  close(kLockFd);
  setenv("LISTEN_FDS", "2", 1);
  setenv("LISTEN_PID", std::to_string(getpid()).c_str(), 1);
  if (!words.empty()) execv(pointers[0], pointers.data());
  std::perror("12to11: cannot start the daemon; run 12to11 -install-service again");
  _exit(1);
}

// Returns whether to go on.
bool runDaemon(const char* commandFile, int signals) {
  const pid_t daemon = fork();
  if (daemon == 0) becomeDaemon(commandFile);
  bool goesOn = true;
  for (signalfd_siginfo signal; daemon > 0 && waitpid(daemon, nullptr, WNOHANG) == 0;) {
    if (read(signals, &signal, sizeof signal) < 0 || signal.ssi_signo == SIGCHLD) continue;
    kill(daemon, signal.ssi_signo);
    goesOn = goesOn && signal.ssi_signo == SIGHUP;
  }
  return goesOn;
}

bool aClientWaits() {
  pollfd sockets[] = {{kSockets[0], POLLIN, 0}, {kSockets[1], POLLIN, 0}};
  return poll(sockets, std::size(sockets), 0) > 0;
}

void refuseClients() {
  for (const int socket : kSockets)
    for (int client; (client = accept(socket, nullptr, nullptr)) >= 0;) close(client);
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 3) return 2;
  sigset_t handled;
  sigemptyset(&handled);
  for (const int number : {SIGTERM, SIGINT, SIGHUP, SIGCHLD}) sigaddset(&handled, number);
  sigprocmask(SIG_BLOCK, &handled, nullptr);
  const int signals = signalfd(-1, &handled, SFD_CLOEXEC);
  std::vector<std::unique_ptr<OwnFile>> files;
  for (int index = 2; index < count; index++) files.push_back(std::make_unique<OwnFile>(arguments[index]));
  const std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> x(
      *arguments[1] ? xcb_connect(arguments[1], nullptr) : nullptr, xcb_disconnect);
  if (x && xcb_connection_has_error(x.get())) return 1;

  for (bool wasLeftWaiting = false;;) {
    pollfd watched[] = {{x ? xcb_get_file_descriptor(x.get()) : -1, POLLRDHUP, 0},
                        {signals, POLLIN, 0},
                        {kSockets[0], POLLIN, 0},
                        {kSockets[1], POLLIN, 0}};
    if (poll(watched, std::size(watched), -1) < 0) continue;
    if (watched[0].revents) return 0;
    if (signalfd_siginfo signal{}; watched[1].revents && read(signals, &signal, sizeof signal) > 0) {
      if (signal.ssi_signo != SIGCHLD && signal.ssi_signo != SIGHUP) return 0;
      continue;
    }
    if (!runDaemon(arguments[2], signals)) return 0;
    // A client may have come while the daemon died. One that two daemons have left waiting would start them
    // without end.
    if (wasLeftWaiting) refuseClients();
    wasLeftWaiting = aClientWaits();
  }
}
