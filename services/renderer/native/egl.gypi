{
  "targets": [
    {
      "target_name": "egl",
      "sources": ["egl.cc"],
      # Node unloads an addon with its thread, which the drivers' own threads don't survive.
      "libraries": ["-lEGL", "-ldl", "-Wl,-z,nodelete"]
    }
  ]
}
