{
  "targets": [
    { "target_name": "launcher", "type": "executable", "sources": ["launcher.cc"] },
    { "target_name": "holder", "type": "executable", "sources": ["holder.cc"], "libraries": ["-lxcb"] }
  ]
}
