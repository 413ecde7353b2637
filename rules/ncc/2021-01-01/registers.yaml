clearing_registers:
  clause: "5, 6"

  opening_a_cluster:
    - id: code-begins-with-identifier
      clause: "5.2"
      require: begins_with = identifier
      message: Your codes begin with {identifier}.

    - id: cluster-fits-account
      clause: "5.13"
      when: account_type is given and type != "segregated"
      require: type = account_type
      message: A cluster of the type {type} cannot join an account of the type {account_type}.

    - id: segregated-account-apart
      clause: "5.15"
      when: account_type is given
      require: type != "segregated" and not account_segregated
      message: A segregated cluster has a settlement account to itself.

    - id: segregated-has-an-owner
      clause: "6.1"
      require: (type = "segregated" and owner_known) or (type != "segregated" and not owner_named)
      message: A segregated cluster, and no other, names an owner from the clearing house's list.

  segregating:
    - id: owner-on-the-list
      clause: "6.1"
      require: owner_known
      message: The owner is not on the clearing house's list.

    - id: clients-cluster-alone-on-its-account
      clause: "6.6"
      require: type != "own" and not has_owner and clusters_on_account = 1
      message: Only a client or trust cluster that has a settlement account to itself can be segregated.

    # The text says that there is a margin call, which is a slip.
    - id: segregated-without-a-call
      clause: "6.6"
      require: not called
      message: The settlement account has a margin call.

  opening_a_section:
    - id: no-client-on-own-account
      clause: "5.18"
      when: account_type = "own" and resident  # 5.19 excepts non-residents
      require: not for_client
      message: A client's section cannot be opened on your own settlement account.

    - id: only-clients-on-client-account
      clause: "5.18"
      when: account_type != "own"
      require: for_client
      message: A section on a client or trust account must name its client.

  closing_a_section:
    - id: section-is-empty
      clause: "5.22"
      require: empty
      message: The section still has positions, orders or money.

    - id: main-section-goes-last
      clause: "5.23"
      when: main
      require: other_sections = 0
      message: Close the cluster's other sections first.

    - id: members-main-section-stays
      clause: "5.24"
      require: not members_own
      message: Your main section stays for as long as your identifier does.

  moving_a_cluster:
    - id: accounts-are-alike
      clause: "5.13"
      require: same_type and not segregated
      message: A cluster moves only between accounts of one type, and neither may be segregated.

    - id: nothing-to-deliver
      clause: "5.13"
      require: not holds_deliverables
      message: The cluster has positions in deliverable contracts.

    - id: accounts-stay-covered
      clause: "5.13"
      require: debt = 0 and cash >= 0 and old_account_free >= 0 and new_account_free >= 0
      message: Neither account may have a debt or be left short, nor the cluster's money be below zero.

    - id: one-cluster-a-day
      clause: "5.14"
      require: moves_to_account = 0
      message: Another cluster has joined that account today.

position_transfers:
  clause: "17"
  checks:
    - id: contracts-are-held
      clause: "17.3"
      require: lots > 0 and lots <= held
      message: The section holds {held} contracts.

    - id: not-into-liquidation
      clause: "17.4"
      require: not to_liquidation
      message: Positions cannot be transferred to a liquidation section.

    - id: same-beneficiary
      clause: "17.5"
      require: same_beneficiary or from_liquidation
      message: Both sections must be for the same person.

    - id: transfer-within-client-limits
      clause: "17.6.1"
      require: not sections_worse
      message: The transfer would leave a section short.

    - id: transfer-within-cluster-limits
      clause: "17.6.2"
      require: not clusters_worse
      message: The transfer would leave a cluster short.

    - id: transfer-within-account-limits
      clause: "17.6.3"
      require: not accounts_worse
      message: The transfer would leave a settlement account short.

    - id: registers-are-free-to-change
      clause: "25.2, 36.10.1, 37.1"
      require: not blocked
      message: One of the clusters is being closed out, being ported, or frozen.
