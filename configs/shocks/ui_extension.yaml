description: Three more months of UI, for a year
regime: fixed_nominal
shock:
  changes:
    ui:
      duration: {kind: step, size: 3, months: 12} # `size: 13 weeks` is the same
