extends: ui_extension
description: Three more months of UI for a year, financed by debt
shock:
  deficit: {months: 24, persistence: 0.95}
