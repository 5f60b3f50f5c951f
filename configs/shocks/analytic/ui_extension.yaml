# Spells last one month in this model, so an extension is a higher benefit that stays for some months.
shock:
  changes:
    ui.benefit: {kind: step, size: 1, unit: percent, months: 3}
