{
  "targets": [
    {
      "target_name": "desktop",
      "sources": ["desktop.cc"],
      "libraries": ["-lxcb", "-lxcb-shm", "-lxkbcommon"]
    }
  ]
}
