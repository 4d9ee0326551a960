// What the benchmark programs share: clocks, the X screen, and a Wayland client with one large window.
#define _GNU_SOURCE
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <X11/extensions/XShm.h>
#include <X11/extensions/XTest.h>
#include <X11/extensions/Xdamage.h>
#include <X11/keysym.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <wayland-client.h>

#include "xdg-shell.h"

#ifndef WIDTH
#define WIDTH 1920
#define HEIGHT 1080
#endif

enum { FRAME_BYTES = WIDTH * HEIGHT * 4, SMALL = 64 };
enum { SAMPLES = 100, BUFFERS = 3, MARK = 0x12ab34 };

typedef struct {
  struct wl_buffer *handle;
  uint32_t *pixels;
  int free;
} Buffer;

typedef struct {
  struct wl_display *display;
  struct wl_compositor *compositor;
  struct wl_shm *shm;
  struct xdg_wm_base *shell;
  struct wl_seat *seat;
  struct wl_subcompositor *subcompositor;
  struct xdg_surface *role;
  struct wl_surface *surface;
  Buffer buffers[BUFFERS];
  int has_alpha, configured, frame_done, moved, keyed;
} Client;

static Display *x;
static int damage_event, origin_x, origin_y;
static Damage damage;
static pid_t compositor_pid, helper_pid;

static void stop(pid_t *pid) {
  if (*pid <= 0) return;
  kill(*pid, SIGTERM);
  for (int i = 0; i < 200 && waitpid(*pid, NULL, WNOHANG) == 0; i++) usleep(10000);
  if (waitpid(*pid, NULL, WNOHANG) == 0) kill(*pid, SIGKILL);
  *pid = 0;
}

static void fail(const char *why) {
  fprintf(stderr, "wlbench: %s\n", why);
  stop(&helper_pid);
  stop(&compositor_pid);
  exit(1);
}

// ---- Clocks and process figures

static double read_clock(clockid_t clock) {
  struct timespec t;
  clock_gettime(clock, &t);
  return t.tv_sec * 1e6 + t.tv_nsec / 1e3;
}

static double now_us(void) { return read_clock(CLOCK_MONOTONIC); }

static double cpu_us(pid_t pid) {
  clockid_t clock;
  if (clock_getcpuclockid(pid, &clock)) fail("cannot read a process's CPU clock");
  return read_clock(clock);
}

static pid_t peer_of(int fd) {
  struct ucred peer;
  socklen_t size = sizeof peer;
  if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size)) fail("cannot identify a socket's peer");
  return peer.pid;
}

// Sums the number after `key` over every /proc/PID/`files`.
static double proc_sum(pid_t pid, const char *files, const char *key) {
  char pattern[64], line[256];
  snprintf(pattern, sizeof pattern, "/proc/%d/%s", pid, files);
  glob_t found;
  double sum = 0;
  if (glob(pattern, 0, NULL, &found)) fail("the compositor is gone");
  for (size_t i = 0; i < found.gl_pathc; i++) {
    FILE *file = fopen(found.gl_pathv[i], "r");
    while (file && fgets(line, sizeof line, file))
      if (!strncmp(line, key, strlen(key))) sum += atof(line + strlen(key));
    if (file) fclose(file);
  }
  globfree(&found);
  return sum;
}

static int ascending(const void *a, const void *b) {
  return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

static void report(const char *name, double value) {
  printf("%s %.1f\n", name, value);
  fflush(stdout);
}

static void report_latency(const char *name, double *samples, int count) {
  qsort(samples, count, sizeof *samples, ascending);
  printf("%s_us %.1f\n%s_p95_us %.1f\n", name, samples[count / 2], name, samples[count * 95 / 100]);
  fflush(stdout);
}

// ---- The X screen

static void await_readable(int fd, const char *what) {
  if (poll(&(struct pollfd){fd, POLLIN, 0}, 1, 5000) < 1) fail(what);
}

static void await_x_event(int type) {
  for (XEvent event = {0}; event.type != type; XNextEvent(x, &event))
    while (!XPending(x)) await_readable(ConnectionNumber(x), "the expected picture or X event never came");
}

static void forget_x_events(void) {
  XSync(x, True);
  XDamageSubtract(x, damage, None, None);
  XSync(x, False);
}

// Returns when the screen changed to show `colour` at (px, py) of the window.
static double await_pixel(int px, int py, uint32_t colour) {
  for (;;) {
    await_x_event(damage_event + XDamageNotify);
    double seen = now_us();
    XDamageSubtract(x, damage, None, None);
    XImage *image = XGetImage(x, DefaultRootWindow(x), origin_x + px, origin_y + py, 1, 1, AllPlanes, ZPixmap);
    uint32_t shown = XGetPixel(image, 0, 0) & 0xffffff;
    XDestroyImage(image);
    if (shown == colour) return seen;
  }
}

static void find_window(void) {
  int width = DisplayWidth(x, DefaultScreen(x)), height = DisplayHeight(x, DefaultScreen(x));
  XImage *image = XGetImage(x, DefaultRootWindow(x), 0, 0, width, height, AllPlanes, ZPixmap);
  for (origin_y = 0; origin_y < height; origin_y++)
    for (origin_x = 0; origin_x < width; origin_x++)
      if ((XGetPixel(image, origin_x, origin_y) & 0xffffff) == MARK) return (void)XDestroyImage(image);
  fail("the window never appeared on the X screen");
}

static void move_pointer(int step) {
  XTestFakeMotionEvent(x, -1, origin_x + 300 + step % 200, origin_y + 300, 0);
  XFlush(x);
}

static void fill(uint32_t *pixels, int width, int height, uint32_t colour) {
  for (int row = 0; row < height; row++)
    for (int column = 0; column < width; column++) pixels[row * WIDTH + column] = 0xff000000 | colour;
}

static uint32_t next_colour(void) {
  static uint32_t count;
  return 0x400000 + ++count * 0x101;
}

// ---- A Wayland client

static void ignore() {}
static void raise_flag(void *flag) { *(int *)flag = 1; }
static void on_motion(void *client) { ((Client *)client)->moved = 1; }
static void on_key(void *client) { ((Client *)client)->keyed = 1; }
static void on_ping(void *, struct xdg_wm_base *shell, uint32_t serial) { xdg_wm_base_pong(shell, serial); }

static void on_configure(void *client, struct xdg_surface *surface, uint32_t serial) {
  xdg_surface_ack_configure(surface, serial);
  ((Client *)client)->configured = 1;
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name, const char *interface, uint32_t) {
  Client *c = data;
  if (!strcmp(interface, "wl_compositor")) c->compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 4);
  if (!strcmp(interface, "wl_subcompositor")) c->subcompositor = wl_registry_bind(registry, name, &wl_subcompositor_interface, 1);
  if (!strcmp(interface, "wl_shm")) c->shm = wl_registry_bind(registry, name, &wl_shm_interface, 1);
  if (!strcmp(interface, "xdg_wm_base")) c->shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
  if (!strcmp(interface, "wl_seat") && !c->seat) c->seat = wl_registry_bind(registry, name, &wl_seat_interface, 1);
}

typedef void (*Handlers[8])();
#define LISTEN(proxy, data, ...)                                  \
  do {                                                            \
    static Handlers handlers = {__VA_ARGS__};                     \
    wl_proxy_add_listener((void *)(proxy), handlers, (data));     \
  } while (0)

static void await_flag(Client *c, int *flag, const char *what) {
  while (wl_display_dispatch_pending(c->display) >= 0 && !*flag) {
    wl_display_flush(c->display);
    await_readable(wl_display_get_fd(c->display), what);
    if (wl_display_dispatch(c->display) < 0) break;
  }
  if (!*flag) fail("the compositor closed the connection");
}

static void roundtrip(Client *c) {
  int done = 0;
  struct wl_callback *callback = wl_display_sync(c->display);
  LISTEN(callback, &done, raise_flag);
  await_flag(c, &done, "wl_display.sync was never answered");
  wl_callback_destroy(callback);
}

static void connect_client(Client *c, const char *runtime_dir) {
  char pattern[128];
  snprintf(pattern, sizeof pattern, "%s/wayland-*[0-9]", runtime_dir);
  for (double deadline = now_us() + 20e6; !c->display; usleep(500)) {
    glob_t found;
    if (!glob(pattern, 0, NULL, &found)) c->display = wl_display_connect(found.gl_pathv[0]), globfree(&found);
    if (now_us() > deadline) fail("no Wayland socket appeared");
  }
  LISTEN(wl_display_get_registry(c->display), c, on_global, ignore);
  roundtrip(c);
  if (!c->compositor || !c->shm || !c->shell || !c->seat) fail("a basic global is missing");
  LISTEN(c->shell, c, on_ping);
}

static void on_frame(void *client, struct wl_callback *callback) {
  ((Client *)client)->frame_done = 1;
  wl_callback_destroy(callback);
}

static Buffer *take_buffer(Client *c) {
  for (int i = 0; i < BUFFERS; i++)
    if (c->buffers[i].free) return &c->buffers[i];
  await_flag(c, &c->buffers[0].free, "no buffer was released");
  return &c->buffers[0];
}

static void commit(Client *c, Buffer *buffer, int width, int height) {
  buffer->free = c->frame_done = 0;
  LISTEN(wl_surface_frame(c->surface), c, on_frame);
  wl_surface_attach(c->surface, buffer->handle, 0, 0);
  wl_surface_damage_buffer(c->surface, 0, 0, width, height);
  wl_surface_commit(c->surface);
  wl_display_flush(c->display);
}

static void await_frame(Client *c) { await_flag(c, &c->frame_done, "a frame callback never came"); }

// Returns the pool's descriptor. Runs before the start-up clock does.
static int prepare_pixels(Client *c) {
  int fd = memfd_create("wlbench", MFD_CLOEXEC);
  if (ftruncate(fd, FRAME_BYTES * BUFFERS)) fail("cannot size the pool");
  char *memory = mmap(NULL, FRAME_BYTES * BUFFERS, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  for (int i = 0; i < BUFFERS; i++) {
    c->buffers[i] = (Buffer){.pixels = (uint32_t *)(memory + i * FRAME_BYTES), .free = 1};
    fill(c->buffers[i].pixels, WIDTH, HEIGHT, MARK);
  }
  return fd;
}

static void open_toplevel(Client *c) {
  c->surface = wl_compositor_create_surface(c->compositor);
  c->role = xdg_wm_base_get_xdg_surface(c->shell, c->surface);
  LISTEN(c->role, c, on_configure);
  LISTEN(xdg_surface_get_toplevel(c->role), c, ignore, ignore);
  wl_surface_commit(c->surface);
  await_flag(c, &c->configured, "the window was never configured");
}

static void open_window(Client *c, int pool_fd) {
  uint32_t format = c->has_alpha ? WL_SHM_FORMAT_ARGB8888 : WL_SHM_FORMAT_XRGB8888;
  struct wl_shm_pool *pool = wl_shm_create_pool(c->shm, pool_fd, FRAME_BYTES * BUFFERS);
  for (int i = 0; i < BUFFERS; i++) {
    Buffer *b = &c->buffers[i];
    b->handle = wl_shm_pool_create_buffer(pool, i * FRAME_BYTES, WIDTH, HEIGHT, WIDTH * 4, format);
    LISTEN(b->handle, &b->free, raise_flag);
  }
  open_toplevel(c);
  commit(c, take_buffer(c), WIDTH, HEIGHT);
  await_frame(c);
}

// ---- Measurements that both programs make

// Commits from an idle state, as after a key press in a terminal.
static void measure_paint(Client *c, const char *name, int width, int height) {
  double samples[SAMPLES];
  for (int i = 0; i < SAMPLES; i++) {
    Buffer *buffer = take_buffer(c);
    uint32_t colour = next_colour();
    fill(buffer->pixels, width, height, colour);
    usleep(18000 + i * 977 % 16000);
    forget_x_events();
    double start = now_us();
    commit(c, buffer, width, height);
    samples[i] = await_pixel(width - 8, height - 8, colour) - start;
    await_frame(c);
  }
  report_latency(name, samples, SAMPLES);
}

// Redraws the whole window on every frame callback, as a video player does.
static void measure_animation(Client *c) {
  pid_t server = peer_of(ConnectionNumber(x)), own = peer_of(wl_display_get_fd(c->display));
  double start = now_us(), own_start = cpu_us(own), server_start = cpu_us(server);
  int frames = 0;
  for (; now_us() - start < 3e6; frames++) {
    Buffer *buffer = take_buffer(c);
    buffer->pixels[0] = 0xff000000 | next_colour();
    commit(c, buffer, WIDTH, HEIGHT);
    await_frame(c);
  }
  double seconds = (now_us() - start) / 1e6, own_cpu = cpu_us(own) - own_start;
  report("animation_fps", frames / seconds);
  report("frame_cpu_own_us", own_cpu / frames);
  report("frame_cpu_with_x_us", (own_cpu + cpu_us(server) - server_start) / frames);
}

static char runtime_dir[] = "/tmp/wlbench-XXXXXX";

// Returns the time until the first frame of the client's window.
static double start_compositor(Client *c, char **command) {
  if (!mkdtemp(runtime_dir)) fail("cannot make a runtime directory");
  setenv("XDG_RUNTIME_DIR", runtime_dir, 1);
  unsetenv("WAYLAND_DISPLAY");
  int pool_fd = prepare_pixels(c);
  double start = now_us();
  if (!(compositor_pid = fork())) {
    dup2(STDERR_FILENO, STDOUT_FILENO);
    execvp(command[0], command);
    _exit(127);
  }
  connect_client(c, runtime_dir);
  open_window(c, pool_fd);
  return now_us() - start;
}

static void await_window(Client *c) {
  for (int i = 0; i < 30; i++) usleep(50000), roundtrip(c);  // lets opening animations end
  find_window();
}

// Finds the window on the screen, and gives it the pointer and the keyboard.
static void take_input(Client *c) {
  LISTEN(wl_seat_get_pointer(c->seat), c, ignore, ignore, on_motion, ignore, ignore);
  LISTEN(wl_seat_get_keyboard(c->seat), c, ignore, ignore, ignore, on_key, ignore);
  await_window(c);
  move_pointer(150);
  XTestFakeButtonEvent(x, 1, True, 0);
  XTestFakeButtonEvent(x, 1, False, 0);
  move_pointer(0);
  usleep(200000);
  roundtrip(c);
}

static void open_display(void) {
  int unused;
  if (!(x = XOpenDisplay(NULL))) fail("cannot open DISPLAY");
  if (!XDamageQueryExtension(x, &damage_event, &unused)) fail("the X server lacks DAMAGE");
  // Nested Weston misses motion if its window appears under the pointer.
  XWarpPointer(x, None, DefaultRootWindow(x), 0, 0, 0, 0, DisplayWidth(x, 0) - 1, DisplayHeight(x, 0) - 1);
  damage = XDamageCreate(x, DefaultRootWindow(x), XDamageReportNonEmpty);
}

// After a pause: microseconds from moving the pointer until the client has it.
static double time_motion(Client *c, int step) {
  usleep(2000);
  c->moved = 0;
  double start = now_us();
  move_pointer(step);
  await_flag(c, &c->moved, "pointer motion never arrived");
  return now_us() - start;
}
