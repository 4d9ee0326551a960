{
  "targets": [
    {
      "target_name": "system",
      "sources": ["system.cc", "authority.cc", "log-writer.cc", "processes.cc", "sockets.cc", "watcher.cc"],
      "libraries": ["-lXau"],
      # A Node with a shared libuv keeps uv.h beside its own folder of headers, among those of other libraries.
      "cflags_cc": ["-idirafter '<(node_root_dir)/include'"]
    }
  ]
}
