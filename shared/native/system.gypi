{
  "targets": [{ "target_name": "system", "sources": ["system.cc", "sockets.cc", "watcher.cc"] }]
}
