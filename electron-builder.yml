appId: dev.gclab.app
productName: GC Lab
icon: main/desktop/icon.png
directories:
  output: dist/app
files:
  - out/{main,preload,renderer}/**
  # Electron is its own Node, and SQLite's sources are not needed beside its binaries.
  - '!node_modules/node{,-linux-*,-darwin-*,-bin-*,-win-*}/**'
  - '!node_modules/better-sqlite3/{deps,src}/**'
# Neither a thread nor a native module can start from inside an asar archive.
asarUnpack:
  - out/main/**
  - node_modules/{better-sqlite3,piscina,@napi-rs}/**
# better-sqlite3 ships Node-API binaries, which serve Electron as they are.
npmRebuild: false
linux:
  target: [AppImage, tar.gz]
  category: Development
  executableName: gclab-desktop
mac:
  target: dmg
  category: public.app-category.developer-tools
win:
  target: nsis
