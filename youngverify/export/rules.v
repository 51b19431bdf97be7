(** * Base
    Vectors, signs, sums and the general tactics. Nothing here speaks of h. *)

(** ** Vectors *)

Ltac coordinates := apply functional_extensionality; intro; unfold vadd, vsub, vopp, scale, origin.

Lemma dot_comm {n} (u v : vec n) : dot u v = dot v u.
Proof. unfold dot. f_equal. coordinates. ring. Qed.
Lemma dot_add_l {n} (u v w : vec n) : dot (u + v) w = dot u w + dot v w.
Proof. unfold dot, vadd. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_scale_l {n} c (u w : vec n) : dot (c * u) w = c * dot u w.
Proof. unfold dot, scale. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_sub_l {n} (u v w : vec n) : dot (u - v) w = dot u w - dot v w.
Proof. unfold dot, vsub. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_opp_l {n} (u w : vec n) : dot (- u) w = - dot u w.
Proof. unfold dot, vopp. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_origin_l {n} (w : vec n) : dot 0 w = 0.
Proof. unfold dot, origin. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_add_r {n} (u v w : vec n) : dot w (u + v) = dot w u + dot w v.
Proof. rewrite !(dot_comm w). apply dot_add_l. Qed.
Lemma dot_scale_r {n} c (u w : vec n) : dot w (c * u) = c * dot w u.
Proof. rewrite !(dot_comm w). apply dot_scale_l. Qed.
Lemma dot_sub_r {n} (u v w : vec n) : dot w (u - v) = dot w u - dot w v.
Proof. rewrite !(dot_comm w). apply dot_sub_l. Qed.
Lemma dot_opp_r {n} (u w : vec n) : dot w (- u) = - dot w u.
Proof. rewrite !(dot_comm w). apply dot_opp_l. Qed.
Lemma dot_origin_r {n} (w : vec n) : dot w 0 = 0.
Proof. rewrite dot_comm. apply dot_origin_l. Qed.

Ltac bilinear := repeat match goal with
  | |- context [dot (?u + ?v) ?w] => rewrite (dot_add_l u v w)
  | |- context [dot (?u - ?v) ?w] => rewrite (dot_sub_l u v w)
  | |- context [dot (?c * ?u) ?w] => rewrite (dot_scale_l c u w)
  | |- context [dot (- ?u) ?w] => rewrite (dot_opp_l u w)
  | |- context [dot 0 ?w] => rewrite (dot_origin_l w)
  | |- context [dot ?w (?u + ?v)] => rewrite (dot_add_r u v w)
  | |- context [dot ?w (?u - ?v)] => rewrite (dot_sub_r u v w)
  | |- context [dot ?w (?c * ?u)] => rewrite (dot_scale_r c u w)
  | |- context [dot ?w (- ?u)] => rewrite (dot_opp_r u w)
  | |- context [dot ?w 0] => rewrite (dot_origin_r w)
  end.

Lemma total_nonneg {n} (u : Fin.t n -> R) : (forall i, 0 <= u i) -> 0 <= total u.
Proof.
  induction n; intro H; simpl; [lra|]. generalize (H Fin.F1) (IHn _ (fun i => H (Fin.FS i))). lra.
Qed.
Lemma total_above {n} (u : Fin.t n -> R) i : (forall i, 0 <= u i) -> u i <= total u.
Proof.
  induction i; intro H; simpl.
  - generalize (total_nonneg _ (fun i => H (Fin.FS i))). lra.
  - generalize (H Fin.F1) (IHi _ (fun i => H (Fin.FS i))). lra.
Qed.

Lemma probe_equal {n} (u v : vec n) : (forall w, dot (u - v) w = 0) -> u = v.
Proof.
  intro H. apply functional_extensionality. intro i. specialize (H (u - v)%V).
  pose proof (total_above (fun i => (u i - v i) * (u i - v i)) i (fun i => Rle_0_sqr _)) as Square.
  unfold dot, vsub in H. cbv beta in Square. nra.
Qed.
Lemma multiple {n} c (u v : vec n) {a b : vec n} : a = b -> (u - v = c * (a - b))%V -> u = v.
Proof. intros -> H. apply probe_equal. intro. rewrite H. bilinear. ring. Qed.
Lemma no_step {n} (x d : vec n) : (x + 0 * d)%V = x.
Proof. coordinates. ring. Qed.

(** ** Signs: [has s x] says that x is negative, zero or positive only where s allows it *)

Inductive sign := Sign (negative zero positive : bool).
Definition is_void := Sign false false false.
Definition is_neg := Sign true false false.
Definition is_zero := Sign false true false.
Definition is_pos := Sign false false true.
Definition is_nonpos := Sign true true false.
Definition is_nonzero := Sign true false true.
Definition is_nonneg := Sign false true true.
Definition is_any := Sign true true true.

Definition has (s : sign) (x : R) : Prop :=
  let (a, b, c) := s in (if a then x < 0 else False) \/ (if b then x = 0 else False) \/ (if c then 0 < x else False).

Section Signs.
Local Open Scope bool_scope.
(* The same as Sign, but it evaluates each part once, which keeps long sums quick. *)
Definition signed (a b c : bool) :=
  if a then if b then if c then is_any else is_nonpos else if c then is_nonzero else is_neg
  else if b then if c then is_nonneg else is_zero else if c then is_pos else is_void.
Definition sign_both (s t : sign) := let (a, b, c) := s in let (d, e, f) := t in signed (a && d) (b && e) (c && f).
Definition sign_not (s : sign) := let (a, b, c) := s in Sign (negb a) (negb b) (negb c).
Definition sign_add (s t : sign) := let (a, b, c) := s in let (d, e, f) := t in
  let mixed := a && f || c && d in
  signed (mixed || a && (d || e) || b && d) (mixed || b && e) (mixed || c && (e || f) || b && f).
Definition sign_mul (s t : sign) := let (a, b, c) := s in let (d, e, f) := t in
  signed (a && f || c && d) (b && (d || e || f) || e && (a || c)) (a && d || c && f).
Definition sign_pow (s : sign) (m : nat) := let (a, b, c) := s in if Nat.even m then Sign false b (a || c) else s.
Definition sign_power (s : sign) := let (a, b, _) := s in Sign a b true.
Definition sign_of (z : Z) := match z with Z0 => is_zero | Zpos _ => is_pos | Zneg _ => is_neg end.
End Signs.

Ltac by_sign H := destruct H as [H|[H|H]];
  match type of H with if ?b then _ else _ => destruct b; [|destruct H] end.
Ltac all_signs := repeat match goal with b : bool |- _ => destruct b end; simpl;
  first [left; assumption | right; left; assumption | right; right; assumption].

Lemma has_any x : has is_any x.
Proof. simpl. lra. Qed.
Lemma has_void {x} : has is_void x -> False.
Proof. simpl. tauto. Qed.
Lemma has_same {s x y} : has s x -> y = x -> has s y.
Proof. intros H ->. exact H. Qed.
Lemma has_both {s t x} : has s x -> has t x -> has (sign_both s t) x.
Proof. destruct s, t. intros H K. by_sign H; by_sign K; try (exfalso; lra); all_signs. Qed.
Lemma has_weaker t {s x} : has s x -> sign_both s t = s -> has t x.
Proof. intros H E. rewrite <- E in H. destruct s as [[] [] []], t as [[] [] []]; simpl in *; tauto. Qed.
Lemma has_or_not s x : has s x \/ has (sign_not s) x.
Proof. pose proof (has_any x). destruct s as [[] [] []]; simpl in *; tauto. Qed.
Lemma has_add {s t x y} : has s x -> has t y -> has (sign_add s t) (x + y).
Proof.
  destruct s, t. intros H K. pose proof (has_any (x + y)) as [L|[L|L]]; by_sign H; by_sign K;
    try (exfalso; lra); all_signs.
Qed.
Lemma has_mul {s t x y} : has s x -> has t y -> has (sign_mul s t) (x * y).
Proof.
  destruct s, t. intros H K. pose proof (has_any (x * y)) as [L|[L|L]]; by_sign H; by_sign K;
    try (exfalso; nra); all_signs.
Qed.
Lemma has_inv {s x} : has s x -> has s (/ x).
Proof.
  destruct s. intro H. by_sign H;
    [left; apply Rinv_lt_0_compat, H|right; left; rewrite H; apply Rinv_0|right; right; apply Rinv_0_lt_compat, H].
Qed.
Lemma has_reciprocal {s y} x : has s y -> x * y = 1 -> has s x.
Proof. intros H E. apply (has_same (has_inv H)). assert (y <> 0) by nra. field_simplify_eq; assumption. Qed.
Lemma has_whole z : has (sign_of z) (IZR z).
Proof. destruct z; simpl; [right; left|right; right; apply IZR_lt|left; apply IZR_lt]; reflexivity. Qed.
Lemma has_fraction a b : has (sign_mul (sign_of a) (sign_of b)) (IZR a / IZR b).
Proof. exact (has_mul (has_whole a) (has_inv (has_whole b))). Qed.
Lemma has_pow m {s x} : has s x -> has (sign_pow s (Datatypes.S m)) (x ^ Datatypes.S m).
Proof.
  destruct s. unfold sign_pow. intro H. by_sign H.
  - assert (K : forall m, if Nat.even m then 0 < x ^ m else x ^ m < 0).
    { intro l. induction l; [simpl; lra|]. rewrite Nat.even_succ, <- Nat.negb_even. destruct (Nat.even l); simpl; nra. }
    specialize (K (Datatypes.S m)). destruct (Nat.even _); all_signs.
  - assert (x ^ Datatypes.S m = 0) by (rewrite H; simpl; ring). destruct (Nat.even _); all_signs.
  - pose proof (pow_lt x (Datatypes.S m) H). destruct (Nat.even _); all_signs.
Qed.
Lemma has_power {s x k y} : has s x -> x ** k = y -> has (sign_power s) y.
Proof.
  destruct s. intros H <-. by_sign H.
  - pose proof (powerRZ_NOR x k). simpl. lra.
  - subst x. destruct k; simpl; rewrite ?pow_i, ?Rinv_0 by apply Pos2Nat.is_pos; lra.
  - right; right. apply powerRZ_lt, H.
Qed.
Lemma has_factor {x} p rest : has is_nonzero x -> x = p * rest -> has is_nonzero p.
Proof. simpl. intros H ->. destruct (Req_dec p 0) as [->|]; lra. Qed.
Lemma has_opposite {x} : has is_zero x -> has is_zero (- x).
Proof. simpl. lra. Qed.
Lemma without_term {n c} (v : vec n) {a b : vec n} : has is_zero c -> a = b -> (a - c * v)%V = b.
Proof. simpl. intros H ->. coordinates. replace c with 0 by lra. ring. Qed.
Lemma has_between {x y} : has is_nonneg x -> has is_nonneg y -> y = - x -> has is_zero x.
Proof. simpl. lra. Qed.

Lemma from_le {a b} : a <= b -> has is_nonneg (b - a). Proof. simpl. lra. Qed.
Lemma from_ge {a b} : a >= b -> has is_nonneg (a - b). Proof. simpl. lra. Qed.
Lemma from_lt {a b} : a < b -> has is_pos (b - a). Proof. simpl. lra. Qed.
Lemma from_gt {a b} : a > b -> has is_pos (a - b). Proof. simpl. lra. Qed.
Lemma from_eq {a b} : a = b -> has is_zero (a - b). Proof. simpl. lra. Qed.
Lemma from_ne {a b} : a <> b -> has is_nonzero (a - b). Proof. simpl. lra. Qed.
Lemma to_le {a b} : has is_nonneg (b - a) -> a <= b. Proof. simpl. lra. Qed.
Lemma to_ge {a b} : has is_nonneg (a - b) -> a >= b. Proof. simpl. lra. Qed.
Lemma to_lt {a b} : has is_pos (b - a) -> a < b. Proof. simpl. lra. Qed.
Lemma to_gt {a b} : has is_pos (a - b) -> a > b. Proof. simpl. lra. Qed.
Lemma to_eq {a b} : has is_zero (a - b) -> a = b. Proof. simpl. lra. Qed.
Lemma to_ne {a b} : has is_nonzero (a - b) -> a <> b. Proof. simpl. lra. Qed.
Lemma to_divisor {a} : has is_nonzero a -> a <> 0. Proof. simpl. lra. Qed.

(** ** Steps, sums and powers *)

Lemma by_induction first (Q : Z -> Prop) :
  (forall j, (first <= j)%Z -> (forall i, (first <= i < j)%Z -> Q i) -> Q j) -> forall j, (first <= j)%Z -> Q j.
Proof. intro H. apply Zlt_lower_bound_ind. auto. Qed.
Lemma step_least (least k : Z) : (least <= k)%Z -> has is_nonneg (IZR k - IZR least).
Proof. intro H. apply from_le, IZR_le, H. Qed.
Lemma step_positive (k : Z) : (0 < k)%Z -> has is_pos (IZR k - 0).
Proof. intro H. apply from_lt, IZR_lt, H. Qed.
Lemma step_plus (j k c : Z) : j = (k + c)%Z -> IZR j = IZR k + IZR c.
Proof. intros ->. apply plus_IZR. Qed.
Lemma named {T} (x : T) : exists y, x = y.
Proof. eauto. Qed.

Lemma sum_empty a b t : (b <= a)%Z -> sum a b t = 0.
Proof. intro. unfold sum. replace (Z.to_nat (b - a)) with O by lia. reflexivity. Qed.
Lemma sum_next a b c t : (a <= b /\ c = b + 1)%Z -> sum a c t = sum a b t + t b.
Proof.
  intro. unfold sum. replace (Z.to_nat (c - a)) with (Datatypes.S (Z.to_nat (b - a))) by lia.
  simpl. do 2 f_equal. lia.
Qed.
Lemma sum_back a b c t : (a <= b /\ c = b + 1)%Z -> sum a b t = sum a c t - t b.
Proof. intro H. rewrite (sum_next a b c t H). ring. Qed.
Lemma vsum_empty {n} a b (t : Z -> vec n) : (b <= a)%Z -> vsum a b t = 0%V.
Proof. intro H. coordinates. apply sum_empty, H. Qed.
Lemma vsum_next {n} a b c (t : Z -> vec n) : (a <= b /\ c = b + 1)%Z -> vsum a c t = (vsum a b t + t b)%V.
Proof. intro H. coordinates. exact (sum_next a b c _ H). Qed.
Lemma vsum_back {n} a b c (t : Z -> vec n) : (a <= b /\ c = b + 1)%Z -> vsum a b t = (vsum a c t - t b)%V.
Proof. intro H. coordinates. exact (sum_back a b c _ H). Qed.

Lemma inverse_is {d r} e : d = e -> / e = r -> / d = r.
Proof. intros ->. trivial. Qed.
Lemma power_is {b r} e m p : b = e -> e ** m = p -> p = r -> b ** m = r.
Proof. intros -> ->. trivial. Qed.
Lemma power_splits {b k p} (a c m : Z) :
  b ** k = p -> m = (a * k + c)%Z -> b <> 0 \/ (0 <= a /\ 0 <= k /\ 0 <= c)%Z -> b ** m = p ** a * b ** c.
Proof.
  intros <- -> [H|(Ha & Hk & Hc)].
  - rewrite powerRZ_add by exact H. f_equal. pose proof (powerRZ_NOR b k H) as K.
    induction a using Z.peano_ind; [reflexivity| |].
    + unfold Z.succ. rewrite Z.mul_add_distr_r, Z.mul_1_l, !powerRZ_add, IHa by assumption. simpl. ring.
    + apply (Rmult_eq_reg_r (b ** k)); [|exact K]. rewrite <- powerRZ_add by exact H.
      replace (Z.pred a * k + k)%Z with (a * k)%Z by lia. rewrite IHa. replace a with (Z.pred a + 1)%Z at 1 by lia.
      rewrite powerRZ_add by exact K. simpl. ring.
  - rewrite <- (Z2Nat.id a Ha), <- (Z2Nat.id k Hk), <- (Z2Nat.id c Hc), Z.mul_comm.
    rewrite <- Nat2Z.inj_mul, <- Nat2Z.inj_add, <- !pow_powerRZ, pow_add, pow_mult. reflexivity.
Qed.

(** ** Derivatives *)

Lemma slope_below g l c delta :
  derivable_pt_lim g 0 l -> 0 < delta -> (forall t, 0 < t < delta -> g t - g 0 <= t * c) -> l <= c.
Proof.
  intros Hg Hd H. apply Rnot_lt_le. intro K. destruct (Hg (l - c)) as [[e He] Close]; [lra|].
  pose proof (Rmin_l e delta). pose proof (Rmin_r e delta). pose proof (Rmin_pos e delta He Hd).
  set (t := Rmin e delta / 2). assert (0 < t < delta /\ t < e) as [Ht Hte] by (unfold t; lra).
  specialize (Close t). simpl in Close. rewrite Rplus_0_l, (Rabs_right t) in Close by lra.
  apply Rabs_def2 in Close; [|lra..]. specialize (H t Ht).
  assert (g t - g 0 = t * ((g t - g 0) / t)) by (field; lra). nra.
Qed.

(** ** Tactics. None of them searches for a multiplier. *)

Ltac divisors := repeat apply conj; first
  [assumption | match goal with N : _ <> 0 |- _ => clear - N; contradict N; lra end | clear; lra].
Ltac identity := solve [field; divisors].
Ltac collect := solve [clear; lra | identity].
Ltac use E := let K := fresh in pose proof E as K; cbv beta delta [Rdiv] in K |- *; try rewrite K; clear K.
Ltac reindex a b := try replace a with b by (clear; lia).
Ltac instance := exact (fun H => H).

(** * Bregman
    The domain, the maps phi and psi, and Young's inequality. It needs Base. *)

Section Bregman.
Context {setting : Setting}.
Implicit Types x y z u p s : vector.

Lemma psi_phi x : inside x -> psi (phi x) = x.
Proof. apply psi_inverse. Qed.
Lemma phi_psi z : inside_dual z -> phi (psi z) = z.
Proof. intros (x & H & ->). rewrite psi_phi; trivial. Qed.
Lemma grad_h_psi z : inside_dual z -> grad_h (psi z) = (- z)%V.
Proof. intro H. rewrite <- (phi_psi z H) at 2. unfold phi. coordinates. ring. Qed.
Lemma inside_psi z : inside_dual z -> inside (psi z).
Proof. intros (x & H & ->). rewrite psi_phi; trivial. Qed.
Lemma inside_phi x : inside x -> inside_dual (phi x).
Proof. exists x. auto. Qed.
Lemma inside_near x (d : vector) : inside x -> exists e, 0 < e /\ forall t, 0 < t < e -> inside (x + t * d).
Proof.
  intro H. destruct (inside_open x H) as (e & He & Ball).
  assert (Square : 0 <= dot d d) by (apply total_nonneg; intro; apply Rle_0_sqr).
  set (c := e / (dot d d + e)). assert (E : c * (dot d d + e) = e) by (unfold c; field; lra).
  assert (Hc : 0 < c <= 1) by nra. exists c. split; [lra|]. intros t Ht. apply Ball. bilinear.
  assert (0 <= t * dot d d <= c * dot d d) by nra. nra.
Qed.
Lemma gradient_h : gradient h grad_h.
Proof. exact h_derivative. Qed.

Lemma D_nonneg x y : inside x -> inside y -> 0 <= D x y.
Proof.
  intros Hx Hy. unfold D, bregman. destruct (classic (x = y)) as [->|Apart]; [bilinear; lra|].
  enough (dot (x - y) (grad_h y) <= h x - h y) by lra.
  apply (slope_below _ _ _ 1 (gradient_h y (x - y)%V Hy)); [lra|]. intros t Ht. rewrite no_step.
  replace (y + t * (x - y))%V with (t * x + (1 - t) * y)%V by (coordinates; ring).
  generalize (h_strictly_convex x y t Hx Hy Apart Ht). lra.
Qed.
Lemma young x y : inside x -> inside y -> has is_nonneg (D x y).
Proof. intros Hx Hy. generalize (D_nonneg x y Hx Hy). simpl. lra. Qed.
(* Otherwise the midpoint would lie below the tangent at y. *)
Lemma young_equality x y : inside x -> inside y -> has is_nonneg (- D x y) -> x = y.
Proof.
  intros Hx Hy H. apply NNPP. intro Apart. assert (Half : 0 < / 2 < 1) by lra. assert (Within : 0 <= / 2 <= 1) by lra.
  generalize H (h_strictly_convex x y _ Hx Hy Apart Half) (D_nonneg _ y (inside_between x y _ Hx Hy Within) Hy).
  unfold D, bregman. bilinear. simpl. lra.
Qed.
Lemma same_gradient x y : inside x -> inside y -> grad_h x = grad_h y -> x = y.
Proof.
  intros Hx Hy H. apply young_equality; trivial. apply (has_same (young y x Hy Hx)).
  unfold D, bregman. rewrite H. bilinear. ring.
Qed.
Lemma substitute_primal {x y} z : x = y -> has is_zero (dot (x - y) z).
Proof. intros ->. bilinear. simpl. lra. Qed.
Lemma substitute_dual {z s} x : z = s -> has is_zero (dot x (z - s)).
Proof. intros ->. bilinear. simpl. lra. Qed.

End Bregman.

Ltac in_domain := lazymatch goal with
  | |- inside (psi _) => apply inside_psi; in_domain
  | |- inside_dual (phi _) => apply inside_phi; in_domain
  | |- ?goal => match goal with H : goal |- _ => exact H | H : forall _ : Z, _ (_ _) |- _ => exact (H _) end
  end.
Ltac on_curve := repeat match goal with
  | |- context [psi (phi ?x)] => rewrite (psi_phi x) by in_domain
  | |- context [phi (psi ?z)] => rewrite (phi_psi z) by in_domain
  | |- context [grad_h (psi ?z)] => rewrite (grad_h_psi z) by in_domain
  end.
Ltac algebra := lazymatch goal with
  | |- inside _ => in_domain
  | |- forall _, _ => intro; algebra
  | |- @eq R _ _ => cbv beta delta [S D bregman Psi Phi]; on_curve; cbv beta delta [phi]; bilinear; identity
  | |- @eq _ _ _ => apply probe_equal; algebra
  end.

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
Implicit Types x y z u p s : vector.

Lemma primal_difference {A u x y} : primal_feasible A u x -> primal_feasible A u y -> null A (x - y).
Proof. intros [_ Hx] [_ Hy] a H. generalize (Hx a H) (Hy a H). bilinear. lra. Qed.
Lemma dual_difference {A u z s} : dual_feasible A u z -> dual_feasible A u s -> row A (z - s).
Proof.
  intros [_ Hz] [_ Hs]. apply probe_row. intros w H. generalize (row_null Hz H) (row_null Hs H). bilinear. lra.
Qed.

End Subspaces.

(** * Convexity
    Convex functions, their tangents and their subgradients. It needs Base and Bregman. *)

Definition prepend {n} (a : R) (u : vec n) : vec (Datatypes.S n) := fun i => Fin.caseS' i (fun _ => R) a u.
Ltac head_and_tail :=
  let i := fresh in apply functional_extensionality; intro i; apply (Fin.caseS' i); intros;
  unfold vadd, scale, origin; simpl.

(* Hahn and Banach's theorem for the epigraph E, one coordinate at a time. *)
Lemma supported {n} (E : vec n -> R -> Prop) :
  (forall u r v s t, E u r -> E v s -> 0 <= t <= 1 -> E (t * u + (1 - t) * v)%V (t * r + (1 - t) * s)) ->
  (forall d, exists t r, 0 < t /\ E (t * d)%V r) -> (forall r, E 0%V r -> 0 <= r) ->
  exists s, forall u r, E u r -> dot u s <= r.
Proof.
  induction n; intros Convex Around Above.
  - exists 0%V. intros u r H. apply Above. replace (@origin 0) with u; [exact H|].
    apply functional_extensionality. intro i. inversion i.
  - set (F a u r := E (prepend a u) r).
    assert (Mix : forall a u r b v s t, F a u r -> F b v s -> 0 <= t <= 1 ->
      F (t * a + (1 - t) * b) (t * u + (1 - t) * v)%V (t * r + (1 - t) * s)).
    { intros a u r b v s t H K Ht. generalize (Convex _ _ _ _ t H K Ht). unfold F.
      replace (t * prepend a u + _)%V with (prepend (t * a + (1 - t) * b) (t * u + (1 - t) * v)); [trivial|].
      head_and_tail; reflexivity. }
    assert (Ray : forall a d, exists t r, 0 < t /\ F (t * a) (t * d)%V r).
    { intros a d. destruct (Around (prepend a d)) as (t & r & Ht & H). exists t, r. split; [exact Ht|]. unfold F.
      replace (prepend (t * a) (t * d)) with (t * prepend a d)%V; [exact H|]. head_and_tail; reflexivity. }
    destruct (IHn (F 0)) as [s Hs].
    { intros u r v s t H K Ht. replace 0 with (t * 0 + (1 - t) * 0) by ring. auto. }
    { intro d. destruct (Ray 0 d) as (t & r & H). rewrite Rmult_0_r in H. eauto. }
    { intros r H. apply Above. replace (@origin (Datatypes.S n)) with (@prepend n 0 0); [exact H|].
      head_and_tail; reflexivity. }
    set (Left c := exists a u r, a < 0 /\ F a u r /\ a * c = r - dot u s).
    assert (Bound : forall b v q, 0 < b -> F b v q -> is_upper_bound Left ((q - dot v s) / b)).
    { intros b v q Hb K c (a & u & r & Ha & H & Hc). set (t := b / (b - a)).
      assert (Et : t * (b - a) = b) by (unfold t; field; lra). assert (Ht : 0 < t < 1) by nra.
      assert (Ea : t * a + (1 - t) * b = 0) by lra.
      assert (M : F 0 (t * u + (1 - t) * v)%V (t * r + (1 - t) * q)) by (rewrite <- Ea; apply Mix; auto; lra).
      generalize (Hs _ _ M). bilinear. set (e := (q - dot v s) / b).
      replace q with (b * e + dot v s) by (unfold e; field; lra). replace r with (a * c + dot u s) by lra.
      intro L. assert (0 < (1 - t) * b) by nra. assert (c * (t * a + (1 - t) * b) = 0) by (rewrite Ea; ring).
      apply (Rmult_le_reg_l ((1 - t) * b)); lra. }
    destruct (completeness Left) as (c & Upper & Least).
    { destruct (Ray 1 0%V) as (t & r & Ht & H). eexists. refine (Bound _ _ _ _ H). lra. }
    { destruct (Ray (-1) 0%V) as (t & r & Ht & H). exists ((r - dot (t * 0) s) / (t * -1)), (t * -1), (t * 0)%V, r.
      repeat split; [lra|exact H|field; lra]. }
    exists (prepend c s). intros w r H. set (a := w Fin.F1). set (u := (fun i => w (Fin.FS i)) : vec n).
    assert (K : F a u r) by (unfold F; replace (prepend a u) with w; [exact H|head_and_tail; reflexivity]).
    change (a * c + dot u s <= r). destruct (Req_dec a 0) as [Ha|Ha].
    + rewrite Ha in *. generalize (Hs _ _ K). lra.
    + assert (Ec : a * ((r - dot u s) / a) = r - dot u s) by (field; exact Ha). destruct (Rlt_dec a 0) as [Hn|Hp].
      * assert ((r - dot u s) / a <= c) by (apply Upper; exists a, u, r; auto). nra.
      * assert (c <= (r - dot u s) / a) by (apply Least, Bound; [lra|exact K]). nra.
Qed.

Section Convexity.
Context {setting : Setting}.
Implicit Types x y z u p s : vector.

Lemma gradient_zero : gradient (fun _ => 0) (fun _ => 0%V).
Proof. intros x d _. bilinear. apply derivable_pt_lim_const. Qed.
Lemma gradient_add c {f g F G} :
  gradient f g -> gradient F G -> gradient (fun x => c * f x + F x) (fun x => (c * g x + G x)%V).
Proof.
  intros Hf HF x d H. bilinear.
  exact (derivable_pt_lim_plus _ _ _ _ _ (derivable_pt_lim_scal _ c _ _ (Hf x d H)) (HF x d H)).
Qed.

Lemma above_subgradient {s f y} x : subgradient s f y -> inside x -> has is_nonneg (f x - (f y + dot (x - y) s)).
Proof. intros H Hx. apply from_le, H, Hx. Qed.
Lemma subgradient_zero y : subgradient 0 (fun _ => 0) y.
Proof. intros x _. bilinear. lra. Qed.
Lemma subgradient_add {c s f p z F y} :
  has is_nonneg c -> subgradient s f p -> subgradient z F y -> p = y ->
  subgradient (c * s + z) (fun x => c * f x + F x) y.
Proof.
  intros Hc Hf HF -> x H. assert (0 <= c) by (simpl in Hc; lra). generalize (Hf x H) (HF x H). bilinear. nra.
Qed.

(* A convex F is a smooth part f and a part G with a subgradient. Neither part need be convex. *)
Lemma above_tangent {F f g s G y} x :
  convex F -> gradient f g -> subgradient s G y -> (forall u, F u = f u + G u) -> inside x -> inside y ->
  has is_nonneg (F x - F y - dot (x - y) s - dot (x - y) (g y)).
Proof.
  intros HF Hf HG Parts Hx Hy. apply from_le, (slope_below _ _ _ 1 (Hf y (x - y)%V Hy)); [lra|].
  intros t Ht. rewrite no_step. replace (y + t * (x - y))%V with (t * x + (1 - t) * y)%V by (coordinates; ring).
  assert (K : 0 <= t <= 1) by lra. generalize (HF x y t Hx Hy K) (HG _ (inside_between x y t Hx Hy K)).
  rewrite !Parts. bilinear. lra.
Qed.

Lemma subgradient_exists {f} y : convex f -> inside y -> exists s, subgradient s f y.
Proof.
  intros Hf Hy. destruct (supported (fun u r => inside (y + u) /\ f (y + u)%V - f y <= r)) as [s Hs].
  - intros u r v q t [Hu Hr] [Hv Hq] Ht.
    replace (y + (t * u + (1 - t) * v))%V with (t * (y + u) + (1 - t) * (y + v))%V by (coordinates; ring).
    split; [apply inside_between; assumption|]. generalize (Hf _ _ t Hu Hv Ht). nra.
  - intro d. destruct (inside_near y d Hy) as (e & He & H). exists (e / 2). eexists.
    split; [lra|split; [apply H; lra|apply Rle_refl]].
  - intros r [_ H]. replace (y + 0)%V with y in H by (coordinates; ring). lra.
  - exists s. intros x Hx. specialize (Hs (x - y)%V (f x - f y)). cbv beta in Hs.
    replace (y + (x - y))%V with x in Hs by (coordinates; ring). generalize (Hs (conj Hx (Rle_refl _))). lra.
Qed.

End Convexity.

(** * Sets
    Projections on sets. It needs Base and Bregman. *)

Section Sets.
Context {setting : Setting}.
Implicit Types x y z u p s : vector.

Lemma projected {p C y} : projection p C y -> member p C.
Proof. intro H. apply H. Qed.
Lemma nearest {p C y x} u : projection p C y -> member x C -> x = u -> inside u -> has is_nonneg (D u y - D p y).
Proof. intros H Hx -> Hu. apply from_le, H; assumption. Qed.
Lemma obtuse {p C y u} :
  convex_set C -> projection p C y -> member u C -> has is_nonneg (dot (u - p) (grad_h p - grad_h y)).
Proof.
  intros HC (Hp & Member & Least) Hu. destruct (inside_near p (u - p) Hp) as (e & He & Near).
  assert (- dot (u - p) (grad_h p) <= - dot (u - p) (grad_h y)); [|rewrite dot_sub_r; simpl; lra].
  apply (slope_below _ _ _ (Rmin e 1) (derivable_pt_lim_opp _ _ _ (gradient_h p (u - p)%V Hp))); [apply Rmin_pos; lra|].
  intros t Ht. pose proof (Rmin_l e 1). pose proof (Rmin_r e 1). unfold opp_fct. rewrite no_step.
  assert (K : D p y <= D (p + t * (u - p)) y).
  { apply Least; [apply Near; lra|].
    replace (p + t * (u - p))%V with (t * u + (1 - t) * p)%V by (coordinates; ring). apply HC; trivial; lra. }
  revert K. unfold D, bregman. bilinear. lra.
Qed.

End Sets.
