# R3 of the paper: put every sandwich that is needed on a tray, then serve the children.
# N2 counts the two kinds apart, so that giving away a gluten-free sandwich raises it.
features:
  N1: (count (?child) (open-goal (served ?child)))
  N2: >
    (+ (- (count (?child) (open-goal (served ?child)) (allergic_gluten ?child))
          (count (?snack) (ontray ?snack ?tray) (no_gluten_sandwich ?snack)))
       (- (count (?child) (open-goal (served ?child)) (not_allergic_gluten ?child))
          (count (?snack) (ontray ?snack ?tray) (not (no_gluten_sandwich ?snack)))))
rules:
  - {if: [N2 > 0], then: [N2 down]}
  - {if: [N1 > 0, N2 = 0], then: [N1 down]}
