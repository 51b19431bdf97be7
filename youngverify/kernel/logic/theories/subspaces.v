(** * Subspaces
    Null spaces, row spaces and the feasible sets. It needs Base. *)

Lemma null_row {n M} {x z : vec n} : null M x -> row M z -> dot x z = 0.
Proof. intros Hx Hz. induction Hz; bilinear; [|rewrite IHHz, (Hx a H)]; ring. Qed.
Lemma row_null {n M} {x z : vec n} : row M x -> null M z -> dot x z = 0.
Proof. intros Hx Hz. rewrite dot_comm. exact (null_row Hz Hx). Qed.
Lemma row_within {n M N} {z : vec n} : incl M N -> row M z -> row N z.
Proof. intros H Hz. induction Hz; constructor; auto. Qed.
Lemma row_of_one {n M} {a z : vec n} : In a M -> row (only a) z -> row M z.
Proof. intro H. apply row_within. intros b [<-|[]]. exact H. Qed.
Lemma spanned {n B A} {x : vec n} : spans_null B A -> row B x -> null A x.
Proof. intro H. apply H. Qed.

Lemma probe_null {n} M (x : vec n) : (forall w, row M w -> dot x w = 0) -> null M x.
Proof. intros H a Ha. generalize (H _ (row_more M 1 a _ Ha (row_origin M))). bilinear. lra. Qed.
Lemma probe_row {n} M (z : vec n) : (forall w, null M w -> dot z w = 0) -> row M z.
Proof.
  revert z. induction M as [|a M IH]; intros z H.
  - replace z with (@origin n); [constructor|]. apply probe_equal. intro w. bilinear. rewrite H; [ring|intros ? []].
  - assert (exists c, forall w, null M w -> dot (z - c * a) w = 0) as [c Hc].
    { destruct (classic (exists v, null M v /\ dot a v <> 0)) as [(v & Hv & Hav)|None].
      - exists (dot z v / dot a v). intros w Hw. rewrite <- (H (w - (dot a w / dot a v) * v)%V).
        + bilinear. field. exact Hav.
        + intros b [<-|Hb]; bilinear; [rewrite !(dot_comm _ a); field; exact Hav|rewrite (Hw b Hb), (Hv b Hb); ring].
      - exists 0. intros w Hw. bilinear. rewrite H; [ring|]. intros b [<-|Hb]; [|auto].
        rewrite dot_comm. apply NNPP. eauto. }
    replace z with (c * a + (z - c * a))%V by (coordinates; ring).
    constructor; [left; reflexivity|]. exact (row_within (incl_tl a (incl_refl M)) (IH _ Hc)).
Qed.
Lemma complement {n B A} {z : vec n} : spans_null B A -> null B z -> row A z.
Proof. intros H Hz. apply probe_row. intros w Hw. apply (null_row Hz), H, Hw. Qed.

Section Subspaces.
Context {setting : Setting}.
Implicit Types (v w x y z a b : vector) (A B : list vector).

Lemma same_null {A v w} : null A v -> w = v -> null A w.
Proof. intros H ->. exact H. Qed.
Lemma same_row {A v w} : row A v -> w = v -> row A w.
Proof. intros H ->. exact H. Qed.
Lemma same_primal_feasible {A v x y} : primal_feasible A v x -> y = x -> primal_feasible A v y.
Proof. intros H ->. exact H. Qed.
Lemma same_dual_feasible {A v z w} : dual_feasible A v z -> w = z -> dual_feasible A v w.
Proof. intros H ->. exact H. Qed.

Lemma orthogonal_rule A v w : null A v -> row A w -> dot v w = 0.
Proof. apply null_row. Qed.
Lemma orthogonal_to_a_rule a v w : null (only a) v -> row (only a) w -> dot v w = 0.
Proof. apply null_row. Qed.
Lemma orthogonal_to_b_rule b v w : row (only b) v -> null (only b) w -> dot v w = 0.
Proof. apply row_null. Qed.
Lemma along_a_rule A a w : In a A -> row (only a) w -> row A w.
Proof. apply row_of_one. Qed.
Lemma along_b_rule A B b v : spans_null B A -> In b B -> row (only b) v -> null A v.
Proof. intros Spans Hb Hv. exact (spanned Spans (row_of_one Hb Hv)). Qed.
Lemma primal_difference_rule A v x y : primal_feasible A v x -> primal_feasible A v y -> null A (x - y).
Proof. intros [_ Hx] [_ Hy] a H. generalize (Hx a H) (Hy a H). bilinear. lra. Qed.
Lemma dual_difference_rule A v z y : dual_feasible A v z -> dual_feasible A v y -> row A (z - y).
Proof.
  intros [_ Hz] [_ Hy]. apply probe_row. intros w H. generalize (row_null Hz H) (row_null Hy H). bilinear. lra.
Qed.

End Subspaces.
