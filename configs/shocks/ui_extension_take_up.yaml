extends: ui_extension
description: Three more months of UI for a year, while nearly all job losers are eligible
shock:
  background: # on the comparison path too
    ui:
      take_up: {kind: step, size: 0.99, unit: level, months: 6}
