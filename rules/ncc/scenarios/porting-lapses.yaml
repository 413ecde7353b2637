name: A receiver that stays silent is asked again on the second settlement day, and then the porting lapses
market: ncc
start: "2026-03-03 10:00"
until: "2026-03-04 18:30"
members: {BROKER: {}, RESCUE: {}, PENSION: {}}
steps:
  - {as: staff, do: register_owner, owner: PENSION}
  - {as: BROKER, do: open_cluster, cluster: BR01, type: segregated, owner: PENSION}
  - {as: PENSION, do: sign_for_cluster, cluster: BR01}
  - {as: PENSION, do: apply_for_porting, cluster: BR01, receiver: RESCUE}
expect:
  portings: [{cluster: BR01, status: lapsed}]
  # 36.3, 36.9: half an hour before trading ends on the second day.
  duties: [{member: RESCUE, name: consent-to-porting, due: "2026-03-04 18:20:00", status: lapsed}]
