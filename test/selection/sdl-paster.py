"""An SDL window that prints what is on the clipboard whenever a key is pressed in it."""
import ctypes

KEY_DOWN = b"\x00\x03"

sdl = ctypes.CDLL("libSDL2-2.0.so.0")
sdl.SDL_CreateWindow.restype = sdl.SDL_CreateRenderer.restype = ctypes.c_void_p
sdl.SDL_GetClipboardText.restype = ctypes.c_char_p
sdl.SDL_Init(0x20)
window = ctypes.c_void_p(sdl.SDL_CreateWindow(b"game", 100, 100, 64, 48, 0))
renderer = ctypes.c_void_p(sdl.SDL_CreateRenderer(window, -1, 1))
event = ctypes.create_string_buffer(64)
while True:
    sdl.SDL_RenderClear(renderer)
    sdl.SDL_RenderPresent(renderer)
    sdl.SDL_WaitEvent(event)
    if event.raw[:2] == KEY_DOWN:
        print(f"pasted <{sdl.SDL_GetClipboardText().decode()}>", flush=True)
