porting:
  clause: "36"
  business_days: 2  # 36.3
  draft_minutes_before_close: 30  # 36.9
  consent_minutes_after_close: 10  # Supplement 1, part 3
  transfer_minutes_after_close: 15  # 36.13; sample: the text counts from the evening session
  fee: 1000  # 36.17; sample

  application:
    - id: within-hours-for-porting
      clause: Supplement 1
      require: business_day and clock >= 10:00 and clock < 17:00
      message: Applications are taken from 10:00 to 17:00 on settlement days.

    - id: receiver-is-another-member
      clause: "36.1"
      require: receiver_admitted
      message: The receiver must be another clearing member that is admitted.

    - id: ported-cluster-not-frozen
      clause: "37.1"
      require: not frozen
      message: The cluster is frozen.

  consent:
    - id: draft-consent-in-its-time
      clause: "36.9"
      when: not final
      require: status = "awaiting_draft_consent" and now >= drafts_from
      message: A draft consent is given once, during trading.

    - id: consent-in-its-time
      clause: "36.11"
      when: final
      require: status = "awaiting_consent"
      message: The final consent follows a draft one, in the minutes after trading ends.

  change:
    - id: before-the-final-consent
      clause: "36.14"
      require: status != "awaiting_transfer"
      message: The receiver has consented, so the porting can no longer be changed.

listed_owners:
  clause: "37"
  checks:
    - id: owner-is-no-clearing-member
      clause: "37.1"
      require: not clearing_member
      message: This procedure is not for an owner that is a clearing member.
