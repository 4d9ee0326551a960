{
  "targets": [
    {
      "target_name": "desktop",
      "sources": ["desktop.cc"],
      "libraries": ["-lxcb", "-lxcb-cursor", "-lxkbcommon", "-lxkbcommon-x11"]
    }
  ]
}
