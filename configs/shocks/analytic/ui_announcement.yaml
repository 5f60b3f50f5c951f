# A higher benefit in month 2, known today: until then it works only through expectations.
shock:
  changes:
    ui.benefit: {kind: step, size: 1, unit: percent, months: 1, start: 2}
