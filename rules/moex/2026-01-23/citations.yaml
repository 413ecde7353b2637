# Refusals that are built into Tradehall, with the clause that says the same for each command.
citations:
  refusals:
    known-mode: {open_placement: "1.7.2"}
    live-package: {withdraw_package: "1.21.5", replace_package: "1.21.6"}
    open-or-addressed: {negotiate: "1.2.2"}
    received-order: {reject: "1.6.4"}
    without-orders: {register_trade: "1.17.1, 1.18.1, 1.20.7"}

    # Checks in the other files refuse these first, unless an edition drops them.
    book-open: {slice: "1.21.7"}
