# Refusals that are built into Tradehall, with the clause that says the same for each command.
citations:
  refusals:
    admission: {order: "25.1.2"}
    free-funds: {pay_out: "18.15"}
    free-identifier: {any: "5.2"}
    grain-future: {delivery_notice: "32.3"}
    known-currency: {post_collateral: "2.6", set_rate: "2.6"}
    known-porting: {consent_to_porting: "36.9, 36.11", revoke_porting: "36.14"}
    live-option: {exercise: "27.1, Supplement 1", refuse_exercise: "27.2, Supplement 1"}
    named-owner: {sign_for_cluster: "6.4"}
    own-cluster: {apply_for_porting: "36.1"}

    # Checks in the other files refuse these first, unless an edition drops them.
    book-open: {order: "11.1, Supplement 1"}
    money-is-there: {return_collateral: "18.15.5, 18.16"}
    possible-transfer: {any: "17.3"}
    section-in-use: {close_section: "5.22 to 5.24"}
