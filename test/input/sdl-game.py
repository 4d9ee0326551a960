"""An SDL window titled "game" in relative mouse mode. It prints how far it has turned in all."""

import ctypes
import struct

INIT_VIDEO = 0x20
MOUSE_MOTION = 0x400

sdl = ctypes.CDLL("libSDL2-2.0.so.0")
sdl.SDL_CreateWindow.restype = sdl.SDL_CreateRenderer.restype = ctypes.c_void_p
assert sdl.SDL_Init(INIT_VIDEO) == 0
window = ctypes.c_void_p(sdl.SDL_CreateWindow(b"game", 0, 0, 320, 240, 0))
renderer = ctypes.c_void_p(sdl.SDL_CreateRenderer(window, -1, 0))
assert sdl.SDL_SetRelativeMouseMode(1) == 0

turned = 0
event = ctypes.create_string_buffer(56)
while True:
    sdl.SDL_RenderClear(renderer)
    sdl.SDL_RenderPresent(renderer)
    sdl.SDL_WaitEvent(event)
    kind, sideways = struct.unpack_from("=I24xi", event)
    if kind == MOUSE_MOTION:
        turned += sideways
        print(turned, flush=True)
