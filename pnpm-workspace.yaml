packages:
  - packages/*
  - bench/peers

savePrefix: ""

# optimization-js lists its development tools as dependencies and never loads them.
overrides:
  optimization-js>browserify: "-"
  optimization-js>inchjs: "-"
  optimization-js>jsdoc: "-"
  optimization-js>semantic-release-cli: "-"
  optimization-js>travis: "-"
