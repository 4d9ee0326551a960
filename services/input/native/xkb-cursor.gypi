{
  "targets": [
    {
      "target_name": "xkb_cursor",
      "sources": ["xkb-cursor.cc"],
      "libraries": ["-lxcb", "-lxcb-cursor", "-lxkbcommon", "-lxkbcommon-x11"]
    }
  ]
}
