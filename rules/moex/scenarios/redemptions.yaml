name: An issuer buys bonds back by auction, exchanges them for a new issue, and buys its shares
market: moex
start: "2026-03-03 11:00"
until: "2026-03-03 13:10"
instruments:
  OLD: {lot: 1, tick: "0.01", face: "1000", previous_close: "98"}
  NEW: {lot: 1, tick: "0.01", face: "1000"}
  SHARE: {lot: 1, tick: "0.01", previous_close: "100"}
members:
  ISSUER: {cash: "100000", holdings: {NEW: 100}}
  A: {cash: "100000", holdings: {OLD: 200, SHARE: 100}}
  B: {holdings: {OLD: 200}}
steps:
  - &open {as: staff, do: open_redemption, ref: auction, instrument: OLD, buyer: ISSUER, lots: 200, date: "2026-03-03", from: "12:00", to: "12:30"}
  - {as: staff, do: open_placement, ref: new, instrument: NEW, seller: ISSUER, mode: placement-off-book, method: fixed price, price: "100", lots: 100, date: "2026-03-03", from: "12:00", to: "12:30"}
  - &swap {<<: *open, ref: swap, mode: redemption-off-book, price: "98", exchange_for: new, to: "13:00"}
  - {<<: *swap, ref: for-nothing, exchange_for: nothing, refused: "1.10.1"}
  - &shares {<<: *swap, ref: hasty, instrument: SHARE, price: "110", exchange_for: null, refused: "1.9.19"}
  - {<<: *shares, ref: shares, last_date: "2026-04-02", refused: []}
  - &offer {as: A, do: bid, auction: auction, ref: early, lots: 60, price: "97", refused: "1.9.7.2"}
  - {<<: *offer, at: "12:01", ref: cheap, refused: []}
  - {<<: *offer, as: B, ref: dear, price: "98", refused: []}
  - {as: A, do: bid, auction: new, ref: buys-new, lots: 49}
  - {as: A, do: bid, auction: shares, ref: sells-shares, lots: 100}
  - {as: ISSUER, do: accept, order: sells-shares, lots: 10}
  - {at: "12:31", as: B, do: cancel, order: dear, refused: "1.9.7.1"}
  - {as: ISSUER, do: cut_off, auction: auction, price: "98", refused: "1.3.1"}
  - {as: ISSUER, do: cut_off, auction: auction, price: "98", lots: 70}
  - {as: ISSUER, do: cut_off, auction: new}
  # 49 new bonds are worth 50 old ones.
  - {as: A, do: bid, auction: swap, ref: swaps, lots: 50}
  - {as: A, do: bid, auction: swap, ref: one-more, lots: 1, refused: "1.10.4"}
  - {as: B, do: bid, auction: swap, ref: bought-none, lots: 1, refused: "1.10.4"}
  - {at: "13:05", as: ISSUER, do: cut_off, auction: swap}
expect:
  trades:
    - {in: shares, seller: A, lots: 10, price: "110"}
    - {in: auction, seller: A, lots: 60, price: "97"}
    - {in: auction, seller: B, lots: 10, price: "98"}
    - {in: new, buyer: A, lots: 49, value: "49000"}
    - {in: swap, seller: A, lots: 50, value: "49000"}
  accounts: {ISSUER: {cash: "30900", positions: {OLD: 120, NEW: 51, SHARE: 10}}}
