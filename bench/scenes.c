// Measures a compositor with what real programs do, beyond one opaque window.
//
//   scenes SCENE COMMAND...   SCENE is plain, shadow, subsurfaces, scaled, key, wheel, tail, or a number of clients
//
// `key` and `wheel` run the shell command PROGRAM: with the compositor, or on X if ON_X is set.
#include "harness.h"

enum { SHADOW = 24, PANEL_WIDTH = 160, PANEL_HEIGHT = 400, TILE = 64, MOST_CLIENTS = 100 };

static struct wl_buffer *small_buffer(Client *c, int width, int height, uint32_t argb) {
  int size = width * height * 4, fd = memfd_create("scenes", MFD_CLOEXEC);
  if (ftruncate(fd, size)) fail("cannot size a pool");
  uint32_t *pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  for (int i = 0; i < width * height; i++) pixels[i] = argb;
  struct wl_shm_pool *pool = wl_shm_create_pool(c->shm, fd, size);
  close(fd);
  return wl_shm_pool_create_buffer(pool, 0, width, height, width * 4, WL_SHM_FORMAT_ARGB8888);
}

// Ten translucent panels, which must be blended into every frame.
static void add_subsurfaces(Client *c) {
  struct wl_buffer *buffer = small_buffer(c, PANEL_WIDTH, PANEL_HEIGHT, 0x80004080);
  for (int i = 0; i < 10; i++) {
    struct wl_surface *surface = wl_compositor_create_surface(c->compositor);
    wl_subsurface_set_position(wl_subcompositor_get_subsurface(c->subcompositor, surface, c->surface), 100 + i * 170, 500);
    wl_surface_attach(surface, buffer, 0, 0);
    wl_surface_commit(surface);
  }
}

static void measure_frames(Client *c, int margin) {
  measure_paint(c, "paint_full", WIDTH - margin, HEIGHT - margin);
  measure_animation(c);
}

static void start_program(void) {
  if ((helper_pid = fork())) return;
  char pattern[64];
  glob_t found;
  snprintf(pattern, sizeof pattern, "%s/wayland-*[0-9]", runtime_dir);
  if (!getenv("ON_X") && !glob(pattern, 0, NULL, &found)) {
    setenv("WAYLAND_DISPLAY", found.gl_pathv[0], 1);
    unsetenv("DISPLAY");
  }
  execlp("bash", "bash", "-c", getenv("PROGRAM"), NULL);
  _exit(127);
}

// From a key, or a notch of the wheel, to the first change on the screen.
static void measure_program(Client *c, int types) {
  wl_surface_attach(c->surface, NULL, 0, 0);
  wl_surface_commit(c->surface);
  roundtrip(c);
  start_program();
  sleep(3);
  XTestFakeMotionEvent(x, -1, DisplayWidth(x, 0) / 2, DisplayHeight(x, 0) / 2, 0);
  double samples[SAMPLES];
  for (int i = 0; i < SAMPLES; i++) {
    usleep(50000 + i * 977 % 16000);
    forget_x_events();
    double start = now_us();
    for (int down = 1; down >= 0; down--)
      types ? XTestFakeKeyEvent(x, XKeysymToKeycode(x, XK_a), down, 0) : XTestFakeButtonEvent(x, Button5, down, 0);
    await_x_event(damage_event + XDamageNotify);
    samples[i] = now_us() - start;
  }
  report_latency(types ? "key_to_pixel" : "wheel_to_pixel", samples, SAMPLES);
  stop(&helper_pid);
}

// Pauses for garbage collection show only in the tail of a long run.
static void measure_tail(Client *c) {
  static double samples[60000];
  int count = 0;
  for (double end = now_us() + 60e6; now_us() < end && count < 60000; count++) {
    if (c->frame_done) commit(c, take_buffer(c), WIDTH, HEIGHT);
    samples[count] = time_motion(c, count + 1);
  }
  report_latency("motion", samples, count);
  report("motion_p999_us", samples[count * 999 / 1000]);
  // By now a compiler that works at run time has finished with the frames' path.
  await_frame(c);
  measure_paint(c, "paint_small", SMALL, SMALL);
  measure_frames(c, 0);
}

static void draw_tile(Client *c) { commit(c, &c->buffers[0], TILE, TILE); }

static void open_tile(Client *c) {
  connect_client(c, runtime_dir);
  c->buffers[0].handle = small_buffer(c, TILE, TILE, 0xff808080);
  open_toplevel(c);
  draw_tile(c);
  await_frame(c);
}

// Every client redraws a small window on each callback.
static void measure_crowd(Client *first, int count) {
  static Client clients[MOST_CLIENTS];
  static struct pollfd sockets[MOST_CLIENTS];
  if (count < 1 || count > MOST_CLIENTS) fail("unknown scene");
  for (int i = 0; i < count; i++) {
    open_tile(&clients[i]);
    sockets[i] = (struct pollfd){wl_display_get_fd(clients[i].display), POLLIN, 0};
  }
  pid_t own = peer_of(wl_display_get_fd(first->display));
  // The first pass lets the code warm up.
  for (int pass = 0; pass < 2; pass++) {
    double start = now_us(), cpu_start = cpu_us(own);
    int frames = 0;
    while (now_us() - start < 3e6) {
      for (int i = 0; i < count; i++)
        if (clients[i].frame_done) draw_tile(&clients[i]), frames++;
      if (poll(sockets, count, 5000) < 1) fail("a frame callback never came");
      for (int i = 0; i < count; i++)
        if (sockets[i].revents && wl_display_dispatch(clients[i].display) < 0) fail("the compositor closed a connection");
    }
    if (pass == 0) continue;
    report("animation_fps", frames / (double)count / 3);
    report("frame_cpu_own_us", (cpu_us(own) - cpu_start) / frames);
    report("memory_mib", proc_sum(own, "status", "RssAnon:") / 1024);
  }
}

int main(int argc, char **argv) {
  if (argc < 3) fail("usage: scenes SCENE COMMAND...");
  const char *scene = argv[1];
  Client c = {.has_alpha = !strcmp(scene, "shadow")};
  open_display();
  start_compositor(&c, argv + 2);
  take_input(&c);
  if (c.has_alpha) xdg_surface_set_window_geometry(c.role, 0, 0, WIDTH - SHADOW, HEIGHT - SHADOW);
  if (!strcmp(scene, "subsurfaces")) add_subsurfaces(&c);
  if (c.has_alpha || !strcmp(scene, "plain") || !strcmp(scene, "subsurfaces")) measure_frames(&c, c.has_alpha ? SHADOW : 0);
  else if (!strcmp(scene, "scaled")) wl_surface_set_buffer_scale(c.surface, 2), measure_animation(&c);
  else if (!strcmp(scene, "key") || !strcmp(scene, "wheel")) measure_program(&c, !strcmp(scene, "key"));
  else if (!strcmp(scene, "tail")) measure_tail(&c);
  else measure_crowd(&c, atoi(scene));
  stop(&compositor_pid);
  rmdir(runtime_dir);
}
