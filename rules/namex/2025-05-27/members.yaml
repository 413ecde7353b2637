member_measures:
  clause: "2.16"
  checks:
    - id: measure-fits-admission
      clause: "2.16"
      require: member.status = "admitted" or (member.status = "suspended" and decided.measure != "suspension")
      message: The admission of {member.code} is {member.status} already.
  fine:
    clause: "2.17"
    amount: 3000 * decided.violations
    due: {clause: "2.17", sample: yes, at: "23:59:59", business_days_after: 10}

register_extracts:
  issued_after_minutes: 15  # 4.10 and 4.11
  due: {clause: "4.5, 4.8", at: "20:00"}
  due_after_minutes: 60
  order_report_due: {clause: "4.13", at: "23:59:59", days_after: 30}
  mailed_as: [xlsx, csv, json]
