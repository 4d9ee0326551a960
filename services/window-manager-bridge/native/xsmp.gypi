{
  "targets": [
    { "target_name": "xsmp", "type": "executable", "sources": ["xsmp.cc"], "libraries": ["-lSM", "-lICE"] }
  ]
}
